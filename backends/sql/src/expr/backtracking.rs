//! A backtracking search as a recursive query, for the regular expressions whose match PostgreSQL would not find.
//!
//! Each row has a stack of threads in one array. A thread is its step, its position, the position at which the search
//! began, and its slots. The next row has, in the place of the first thread, the threads that its step leads to.

use patc_regex::{Backtracking, Step};

use crate::code::{Sql, commas, separated, sql};

/// The place of a thread's first slot in the array.
const FIRST_SLOT: usize = 4;

pub(super) struct Search<'s> {
    pub program: &'s Backtracking,
    pub ignore_case: bool,
    /// It is mentioned many times.
    pub text: &'s Sql,
    pub alias: &'s Sql,
}

impl Search<'_> {
    /// A query with a row for each match and one for the end: the text `before` it, the texts of its `groups` as an
    /// array, which is `NULL` for the end, and a number `n` that orders the rows.
    pub fn query(&self, groups: &[usize]) -> Sql {
        let case = |(place, step)| sql!("WHEN $0 THEN $1", Sql::index(place), self.after(step));
        let cases: Vec<Sql> = self.program.steps.iter().enumerate().map(case).collect();
        let group = |group: &usize| self.program.slot_of(*group).map_or(Sql::text(""), |slot| self.captured(slot));
        let (stack, step, ends) = (self.alias.column("stack"), self.at(1), [Backtracking::MATCH, Backtracking::FINISH]);
        let threads = sql!(
            "SELECT 0, $0 UNION ALL SELECT $1.n + 1, coalesce(CASE $2 END, $3) FROM \"?\" AS $1 WHERE $4 <> '{}'",
            self.start(&Sql::index(1)),
            self.alias,
            separated("", &[vec![step.clone()], cases].concat()),
            self.from(FIRST_SLOT + self.program.slots),
            stack
        );
        sql!(
            "WITH RECURSIVE \"?\" (n, stack) AS ($0)
             SELECT $1 AS before, CASE WHEN $2 = $3 THEN ARRAY[$4] END AS groups, n FROM \"?\" AS $5 WHERE $2 IN ($3, $6)",
            threads,
            self.between(FIRST_SLOT - 1, FIRST_SLOT),
            step,
            Sql::index(ends[0]),
            commas(&groups.iter().map(group).collect::<Vec<_>>()),
            self.alias,
            Sql::index(ends[1])
        )
        .noted("A backtracking search: PostgreSQL's own would find another match than XPath.")
    }

    /// The stack after a step, or `NULL` if the thread fails.
    fn after(&self, step: &Step) -> Sql {
        let (text, position) = (self.text, self.at(2));
        let go = |next: &usize| sql!("$0 || $1", Sql::index(*next), self.from(2));
        let take = |next: &usize, length: &Sql| {
            sql!("ARRAY[$0, $1 + $2] || $3", Sql::index(*next), position, length, self.from(3))
        };
        let save = |slot: &usize, next: &usize| {
            let (before, after) = (self.up_to(FIRST_SLOT + slot), self.from(FIRST_SLOT + slot + 1));
            sql!("$0 || $1 || $2 || $3", Sql::index(*next), before, position, after)
        };
        let line_feed = Sql::text("\n");
        let (condition, stack) = match step {
            Step::Match => return self.start(&position),
            Step::Finish => return sql!("'{}'"),
            Step::Choice(first, second) => {
                let thread = self.up_to(FIRST_SLOT + self.program.slots);
                return sql!("$0 || $1 || $2", Sql::index(*first), thread, go(second));
            }
            Step::Save(slot, next) => return save(slot, next),
            Step::SaveNew(slot, next) => (sql!("$0 <> $1", self.at(FIRST_SLOT + slot), position), save(slot, next)),
            Step::Character(pattern, next) => {
                (sql!("substr($0, $1, 1) ~ $2", text, position, Sql::text(pattern)), take(next, &Sql::index(1)))
            }
            Step::Start(false, next) => (sql!("$0 = 1", position), go(next)),
            Step::Start(true, next) => {
                let at_line = "$1 = 1 OR substr($0, $1 - 1, 1) = $2 AND $1 <= length($0)";
                (sql!(at_line, text, position, line_feed), go(next))
            }
            Step::End(false, next) => (sql!("substr($0, $1, 1) = ''", text, position), go(next)),
            Step::End(true, next) => (sql!("substr($0, $1, 1) IN ('', $2)", text, position, line_feed), go(next)),
            Step::BackReference(slot, next) => {
                let length = sql!("$0 - $1", self.at(FIRST_SLOT + slot + 1), self.at(FIRST_SLOT + slot));
                let here = sql!("substr($0, $1, $2)", text, position, length);
                (self.are_same(&here, &self.captured(*slot)), take(next, &length))
            }
        };
        sql!("CASE WHEN $0 THEN $1 END", condition, stack)
    }

    fn are_same(&self, left: &Sql, right: &Sql) -> Sql {
        if !self.ignore_case {
            return sql!("$0 = $1", left, right);
        }
        sql!(
            "NOT EXISTS (SELECT FROM ROWS FROM (string_to_table($0, NULL), string_to_table($1, NULL)) AS part (a, b)
             WHERE (lower(a $2) = lower(b $2) OR upper(a $2) = upper(b $2)) IS NOT TRUE)",
            left,
            right,
            Sql::word(super::text::UNICODE)
        )
    }

    /// The stack for a search from a position on.
    fn start(&self, position: &Sql) -> Sql {
        let [entry, slots] = [self.program.entry, self.program.slots].map(Sql::index);
        sql!("ARRAY[$0, $1, $1] || array_fill(0, ARRAY[$2])", entry, position, slots)
    }

    fn captured(&self, slot: usize) -> Sql {
        self.between(FIRST_SLOT + slot, FIRST_SLOT + slot + 1)
    }

    /// The text between the positions at two places of the stack.
    fn between(&self, start: usize, end: usize) -> Sql {
        sql!("substr($0, $1, $2 - $1)", self.text, self.at(start), self.at(end))
    }

    fn at(&self, place: usize) -> Sql {
        sql!("$0.stack[$1]", self.alias, Sql::index(place))
    }

    fn from(&self, place: usize) -> Sql {
        sql!("$0.stack[$1:]", self.alias, Sql::index(place))
    }

    /// The first thread without its step, and without the place `end` and all after it.
    fn up_to(&self, end: usize) -> Sql {
        sql!("$0.stack[2:$1]", self.alias, Sql::index(end - 1))
    }
}
