<faculty><n>faculty</n></faculty>
