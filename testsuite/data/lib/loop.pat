use "../../errors/use.pat"
