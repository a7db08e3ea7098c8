schema "library.xsd"

view recent {
  in library {
    mark book[published/year >= 2000] as entry order by title {
      mark @id
      mark published/year as @year
      mark title as name
      add <loans>{count(loan)}</loans>
    }
  }
}
