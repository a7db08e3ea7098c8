schema "nowhere.xsd"
view v { mark faculty }
