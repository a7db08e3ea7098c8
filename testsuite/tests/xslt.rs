//! What only stylesheets do: being imported, writing files, taking parameters, and treating common keys apart.

use std::fmt::Write;
use std::path::PathBuf;
use std::sync::Arc;

use patc::Cli;
use patc_testsuite::engine::xslt::Processor;
use patc_testsuite::engine::{self, Answer, Engine, native};
use patc_testsuite::{Case, canonical};

type Outcome = Result<(), String>;

type Test = fn(Processor) -> Outcome;

const TESTS: [(&str, Test); 8] = [
    ("import", import),
    ("split", split),
    ("split-stays-inside", split_stays_inside),
    ("split-transform", split_transform),
    ("params", params),
    ("absent-input", absent_input),
    ("common-keys", common_keys),
    ("exact-numbers", exact_numbers),
];

fn main() -> std::process::ExitCode {
    let mut trials = Vec::new();
    for processor in Processor::ALL {
        // Saxon-HE has no `exsl:document`.
        for (name, test) in
            TESTS.into_iter().filter(|it| processor != Processor::SaxonOld || !it.0.starts_with("split"))
        {
            let name = format!("{}::{name}", processor.name());
            trials.push(engine::trial(name, Arc::new(processor), move |_| test(processor)));
        }
    }
    patc_testsuite::run(trials)
}

/// A folder with a program, its stylesheet `generated.xsl` and a document.
struct Site {
    folder: tempfile::TempDir,
    processor: Processor,
}

impl Site {
    fn new(processor: Processor, program: &str, flags: &[&str], document: &str) -> Self {
        let site = Self { folder: tempfile::tempdir().expect("a temporary folder"), processor };
        site.write("document.xml", document);
        site.write("other.xml", document);
        site.write("program.pat", program);
        let compiled = site.case().call(&Cli::new(), &[processor.flags(), flags].concat());
        assert_eq!(compiled.status, 0, "{}", compiled.err);
        site.write("generated.xsl", &compiled.out);
        site
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).expect("the folder is writable");
    }

    fn read(&self, name: &str) -> Result<String, String> {
        std::fs::read_to_string(self.path(name)).map_err(|error| format!("{name}: {error}"))
    }

    fn case(&self) -> Case {
        Case::at(self.path("program.pat")).expect("the program was written")
    }

    /// Runs a stylesheet with `out/result.xml` as its output.
    fn run(&self, stylesheet: &str, params: &[(&str, &str)]) -> Result<String, String> {
        let [stylesheet, document, output] = [stylesheet, "document.xml", "out/result.xml"].map(|name| self.path(name));
        std::fs::create_dir_all(self.path("out")).map_err(|error| error.to_string())?;
        Answer::of(&mut self.processor.command(&stylesheet, &document, params, Some(&output)))?;
        canonical(&self.read("out/result.xml")?)
    }

    fn stops(&self, params: &[(&str, &str)], words: &[&str]) -> Outcome {
        match self.run("generated.xsl", params) {
            Err(message) if words.iter().any(|word| message.contains(word)) => Ok(()),
            other => Err(format!("{params:?} should stop with one of {words:?}, but gave {other:?}")),
        }
    }

    fn agrees_with_patc_run(&self) -> Outcome {
        let wanted = canonical(&native::answer(&Cli::new(), &self.case(), &self.path("document.xml"), &["-O0"])?)?;
        let got = self.run("generated.xsl", &[])?;
        match got.split("</>").zip(wanted.split("</>")).find(|(got, wanted)| got != wanted) {
            None if got.len() == wanted.len() => Ok(()),
            difference => Err(format!("got and wanted: {difference:?}")),
        }
    }
}

fn import(processor: Processor) -> Outcome {
    let program = r#"pattern dear { match $i in //item where $i/@price > 10 return $i/@id }
                     pattern all { match $i in //item return $i/@id }"#;
    let site = Site::new(processor, program, &[], r#"<r><item id="a" price="9"/><item id="b" price="+11"/></r>"#);
    site.write(
        "own.xsl",
        r#"<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
             <xsl:import href="generated.xsl"/>
             <xsl:template match="item | @id" mode="dear"><own id="{ancestor-or-self::item/@id}"/></xsl:template>
           </xsl:stylesheet>"#,
    );
    let wanted = r#"<results><dear><own id="b"/></dear><all><value>a</value><value>b</value></all></results>"#;
    assert_eq!(site.run("own.xsl", &[])?, canonical(wanted)?);
    Ok(())
}

const PAGES: &str = r#"pattern pages { match $p in //page return <h1>{$p/text()}</h1> into "{$p/@name}" }"#;

fn split(processor: Processor) -> Outcome {
    let names = ["a.xml", "deep/er/b.xml", "././d.xml", "größe 100%.xml", "%2e%2e%2fc.xml", "what?#.xml"];
    let pages = names.map(|name| format!(r#"<page name="{name}">{name}</page>"#));
    let site = Site::new(processor, PAGES, &["--split"], &format!("<r>{}</r>", pages.concat()));
    assert_eq!(site.run("generated.xsl", &[])?, canonical("<pages/>")?);
    for name in names {
        assert_eq!(site.read(&format!("out/{name}"))?.trim(), format!("<h1>{name}</h1>"));
    }
    Ok(())
}

fn split_transform(processor: Processor) -> Outcome {
    let program = r#"transform site { rule r => <index>{apply}</index>
                       rule page => { return <h1>{apply}</h1> into "{@name}{position()}.xml" } }"#;
    let site =
        Site::new(processor, program, &["--split"], r#"<r><page name="a">one<page name="b">two</page></page></r>"#);
    assert_eq!(site.run("generated.xsl", &[])?, canonical("<index/>")?);
    assert_eq!([site.read("out/a1.xml")?.trim(), site.read("out/b2.xml")?.trim()], ["<h1>one</h1>", "<h1>two</h1>"]);
    site.write("document.xml", r#"<r><page name="sub/c"><page name="d"/></page></r>"#);
    match processor {
        Processor::Saxon => site.run("generated.xsl", &[]).and_then(|_| site.read("out/d1.xml")).map(drop)?,
        _ => site.stops(&[], &["would land in its folder"])?,
    }
    site.write("document.xml", r#"<r><page name="../a"/></r>"#);
    site.stops(&[], &["Not the name of a file in the output folder"])
}

fn split_stays_inside(processor: Processor) -> Outcome {
    let site = Site::new(processor, PAGES, &["--split"], "<r/>");
    let outside = site.path("outside.xml").display().to_string();
    for name in ["../outside.xml", "a/../../outside.xml", &outside, &format!("file:{outside}"), "..\\outside.xml", ""] {
        site.write("document.xml", &format!(r#"<r><page name="{name}"/></r>"#));
        site.stops(&[], &["Not the name of a file in the output folder"])?;
        assert!(!site.path("outside.xml").exists());
    }
    ["a.xml", "./a.xml", "./././a.xml"].into_iter().try_for_each(|again| {
        site.write("document.xml", &format!(r#"<r><page name="a.xml"/><page name="{again}"/></r>"#));
        site.stops(&[], &[&format!("Two files have the name {again}"), "XTDE1490"])
    })
}

fn params(processor: Processor) -> Outcome {
    let program = r#"param $word: string  param $size: number = 1  param $day: date = "2020-01-01"
                     pattern p { return $word, $size * 100, $day > date("2020-06-01") }"#;
    let site = Site::new(processor, program, &[], "<r/>");
    let given = site.run("generated.xsl", &[("word", ""), ("size", "+1.14"), ("day", "2021-01-01")])?;
    assert_eq!(given, canonical("<p><value/><value>114</value><value>true</value></p>")?);
    site.stops(&[], &["The parameter word needs a value", "required parameter $word", "required parameter word"])?;
    site.stops(
        &[("word", "w"), ("size", "NaN")],
        &["The parameter size must be a finite number", "\"NaN\" to xs:decimal"],
    )?;
    site.stops(&[("word", "w"), ("day", "2021-02-30")], &["The parameter day must be a date", "2021-02-30"])
}

fn absent_input(processor: Processor) -> Outcome {
    let site = Site::new(processor, r#"input $other = "other.xml" pattern p { return count($other//r) }"#, &[], "<r/>");
    site.stops(&[("other", "absent.xml")], &["absent.xml"])
}

/// Key `0` is far above the sizes at which the 1.0 dialect turns to its tables, and the others are below.
fn common_keys(processor: Processor) -> Outcome {
    let mut document = String::from("<r>");
    for n in 0..900 {
        let (key, second) =
            (if n % 4 > 0 { 0 } else { n % 28 * (1 + n / 850 * n) }, if n % 9 == 0 { "<k>8</k>" } else { "" });
        let _ = write!(
            document,
            r#"<o id="{n}" a="{key}" b="x"><k>{key}</k>{second}<v>{}</v></o>"#,
            key % 8 * (n % 2 + n % 3)
        );
    }
    let mut program = String::from("input $other = \"other.xml\"\n");
    let joins = ["$b/k = $a/k", "$b/k = number($a/@a)", "$b/@a = $a/@a and $b/@b = $a/@b"];
    let questions = ["", "and not $b is $a", "and $b/v != $a/v", "and $b/v > $a/v"];
    for (place, (join, question)) in joins.iter().flat_map(|join| questions.map(|it| (join, it))).enumerate() {
        let records = if place % 3 == 2 { "$other//o" } else { "//o" };
        let test = format!("exists {{ $b in {records} where {join} {question} }}");
        let _ = writeln!(program, "pattern p{place} {{ match $a in //o[@id mod 5 = 0] where {test} return $a/@id }}");
    }
    program += "pattern groups { match $k in distinct(//k) return count(//o[k = $k]), sum(//o[k = $k]/v) }
                pattern small { match $a in //o where count(//o[@a = $a/@a]) < 600 return $a/@id }";
    Site::new(processor, &program, &[], &(document + "</r>")).agrees_with_patc_run()
}

/// Numbers of up to 15 digits read and print as they are, and so do sums and products that stay within those.
fn exact_numbers(processor: Processor) -> Outcome {
    let mut random = fastrand::Rng::with_seed(1);
    let mut number = |digits: u32, most_places: usize| {
        let (mut text, places) = (format!("{:015}", random.u64(1..10_u64.pow(digits))), random.usize(..=most_places));
        text.insert(15 - places, '.');
        if random.bool() { text } else { format!("-{text}") }
    };
    let row = |_| format!(r#"<n long="{}" a="{}" b="{}"/>"#, number(15, 15), number(7, 4), number(7, 4));
    let document: String = (0..600).map(row).collect();
    let program = "pattern read { match $n in //n return number($n/@long), $n/@long mod $n/@b }
                   pattern computed {
                     match $n in //n
                     return $n/@a + $n/@b, $n/@a - $n/@b, $n/@a * $n/@b, $n/@a idiv $n/@b, round($n/@a * $n/@b, 2)
                   }
                   pattern total { return sum(//@a), max(//@long), avg(//@b) }";
    Site::new(processor, program, &[], &format!("<r>{document}</r>")).agrees_with_patc_run()
}
