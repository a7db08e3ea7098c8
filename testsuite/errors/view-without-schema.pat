view v { mark faculty }
