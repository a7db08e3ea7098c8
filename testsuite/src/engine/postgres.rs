//! PostgreSQL, from Debian's `postgresql`: one throw-away server for the process, on a Unix socket only.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::OnceLock;
use std::time::Duration;

use super::{Answer, Engine};
use crate::Case;

/// Runs the server until its standard input closes. That happens however this process ends.
const KEEPER: &str = r#"
tools=$1
home=$(mktemp -d /tmp/patc-postgres.XXXXXX) && cd "$home" || exit
owner=
if [ "$(id -u)" = 0 ]; then owner='runuser -u postgres --'; chown postgres "$home"; fi
trap '' HUP INT TERM PIPE
if $owner "$tools/initdb" -D db -U postgres -A trust -E UTF8 --locale=C.UTF-8 -N >log 2>&1 &&
   $owner "$tools/pg_ctl" -D db -o "-k $home -c listen_addresses= -c fsync=off" start >>log 2>&1 </dev/null
then echo "$home"; read -r _
else tr '\n' ' ' <log; echo
fi
$owner "$tools/pg_ctl" -D db -m immediate stop >>log 2>&1
cd / && rm -rf "$home"
"#;

/// The engine `postgres`.
pub struct Postgres;

impl Engine for Postgres {
    fn name(&self) -> &'static str {
        "postgres"
    }

    fn flags(&self) -> &'static [&'static str] {
        &["--backend", "sql"]
    }

    fn plan_version(&self) -> u32 {
        patc_ir::plan::VERSION
    }

    fn is_installed(&self) -> bool {
        tools().is_some()
    }

    fn execute(&self, code: &str, document: &Path, case: &Case) -> Result<Answer, String> {
        self.execute_after("", code, document, case)
    }
}

impl Postgres {
    /// As [`Engine::execute`], in a session that starts with some statements.
    pub fn execute_after(&self, start: &str, code: &str, document: &Path, case: &Case) -> Result<Answer, String> {
        let together = case.together();
        let main = ("documents".into(), together.as_deref().unwrap_or(document).into(), together.is_some());
        let mut setup = start.to_owned();
        for (name, path, is_collection) in [main].into_iter().chain(case.inputs()) {
            let files = if is_collection { collection(&path)? } else { vec![path] };
            setup += &table(&name, &files.iter().map(|file| read(file).map(Some)).collect::<Result<Vec<_>, _>>()?);
        }
        let answer = query(&setup, code)?;
        let id = if together.is_some() { "|" } else { "1|" };
        let result = answer.text.strip_prefix(id).and_then(|row| row.strip_suffix('\n'));
        Ok(Answer { text: result.ok_or_else(|| format!("no row for the document: {}", answer.text))?.into(), ..answer })
    }
}

fn read(file: &Path) -> Result<String, String> {
    let text = std::fs::read_to_string(file).map_err(|error| format!("{}: {error}", file.display()))?;
    Ok(text.trim_start_matches('\u{FEFF}').into())
}

fn collection(folder: &Path) -> Result<Vec<PathBuf>, String> {
    let entries = walkdir::WalkDir::new(folder).into_iter().map(|entry| entry.map(walkdir::DirEntry::into_path));
    let mut files = entries.collect::<Result<Vec<_>, _>>().map_err(|error| error.to_string())?;
    files.retain(|file| file.extension().is_some_and(|ending| ending == "xml"));
    files.sort_by(|a, b| a.as_os_str().cmp(b.as_os_str()));
    Ok(files)
}

/// Statements that make a temporary table `(id, doc)`. The ids count from 1.
pub fn table(name: &str, documents: &[Option<String>]) -> String {
    let name = format!("\"{}\"", name.replace('"', "\"\""));
    let literal =
        |text: &Option<String>| text.as_ref().map_or("NULL".into(), |text| format!("'{}'", text.replace('\'', "''")));
    format!(
        "CREATE TEMP TABLE {name} (id int PRIMARY KEY, doc xml);
         INSERT INTO {name} SELECT id, XMLPARSE(DOCUMENT text) FROM unnest(ARRAY[{}]::text[]) WITH ORDINALITY AS t (text, id);
         ANALYZE {name};\n",
        documents.iter().map(literal).collect::<Vec<_>>().join(",\n")
    )
}

/// Runs `setup` and then `query` in one `psql` session. The answer has the query's rows, with `|` between columns,
/// and the query's time alone.
pub fn query(setup: &str, query: &str) -> Result<Answer, String> {
    let (tools, socket) = (tools().ok_or("postgres is not installed")?, socket()?);
    let output = tempfile::NamedTempFile::new().map_err(|error| error.to_string())?;
    let query = query.trim_end().trim_end_matches(';');
    let script = format!("{setup}\nSET statement_timeout = '10min';\n\\timing on\n{query}\n;\n");
    let clock = Answer::of_file("script.sql", &script, |script| {
        let mut command = Command::new(tools.join("psql"));
        command.env_clear().env("PGCLIENTENCODING", "UTF8");
        command.args(["-h", socket, "-U", "postgres", "-XqAt", "-v", "ON_ERROR_STOP=1"]);
        command.arg("-o").arg(output.path()).arg("-f").arg(script);
        command
    })?;
    let milliseconds = clock.text.split_whitespace().nth(1).and_then(|number| number.parse::<f64>().ok());
    let time = Duration::from_secs_f64(milliseconds.ok_or("psql printed no time")? / 1000.0);
    Ok(Answer { text: std::fs::read_to_string(output.path()).map_err(|error| error.to_string())?, time })
}

/// The programs of the newest version.
fn tools() -> Option<PathBuf> {
    let versions = std::fs::read_dir("/usr/lib/postgresql").ok()?.flatten();
    versions.map(|version| version.path().join("bin")).filter(|tools| tools.join("initdb").exists()).max()
}

/// The folder of the server's socket. The server starts with the first call.
fn socket() -> Result<&'static str, String> {
    static SERVER: OnceLock<Result<(Child, String), String>> = OnceLock::new();
    let start = || {
        let mut command = Command::new("sh");
        command.args(["-c", KEEPER, "sh"]).args(tools()).env_remove("PGPORT");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut keeper = command.spawn().map_err(|error| error.to_string())?;
        let line = keeper.stdout.take().and_then(|out| BufReader::new(out).lines().next()?.ok()).unwrap_or_default();
        if Path::new(&line).is_dir() { Ok((keeper, line)) } else { Err(format!("the server did not start: {line}")) }
    };
    SERVER.get_or_init(start).as_ref().map(|(_, folder)| folder.as_str()).map_err(String::clone)
}
