//! The warnings at the end of a run: what the program did not really check.

use std::path::Path;

use patc_ir::graph::Population;
use patc_ir::{Diagnostic, Origin, Span};
use patc_native::{Inputs, Survey};

use super::contexts::Contexts;
use super::job::Job;
use crate::diagnostic::one_line;
use crate::files;
use crate::report::tally::{Gap, Tally};

pub fn of_run(
    job: &Job<'_>,
    inputs: &Inputs,
    (survey, contexts): (&Survey, &Contexts),
    tally: &Tally,
    std: &[Origin],
) -> Vec<Diagnostic> {
    let mut warnings = survey.warnings(job.program, inputs, &|input| files::shown(Path::new(input)));
    warnings.extend(job.rules.iter().flat_map(|rules| contexts.warnings(rules)));
    let is_together = job.plan.inputs.iter().any(|input| input.together);
    for population in job.populations {
        let Some((rule, counts)) =
            job.plan.queries.iter().zip(&tally.counts).find(|(rule, _)| rule.name == population.query.name)
        else {
            continue;
        };
        let is_explained = || population.steps.iter().any(|&step| survey.explains(job.program, step));
        let place = population.steps.iter().find(|step| !std.contains(&step.origin())).unwrap_or(&rule.span);
        let documents = match tally.documents {
            0 => "any document".into(),
            1 => "the document".into(),
            several => format!("any of the {several} documents"),
        };
        warnings.push(match counts.gap() {
            Some(Gap::NoNode) if !is_explained() => {
                no_node(population, &documents, survey).at(*place, "the path finds nothing")
            }
            Some(Gap::NoPair) => no_pair(population, tally.documents, is_together, *place),
            _ => continue,
        });
    }
    // Examples are text from documents.
    for warning in &mut warnings {
        let labels = warning.labels.iter_mut().map(|label| &mut label.text);
        labels.chain(&mut warning.hints).chain([&mut warning.message]).for_each(|text| *text = one_line(text).into());
    }
    warnings
}

fn no_node(population: &Population, documents: &str, survey: &Survey) -> Diagnostic {
    let example = survey.first_root().map(|root| format!("; {root}")).unwrap_or_default();
    Diagnostic::warning(format!("the rule `{}` looked at no node in {documents}", population.query.name))
        .hint(format!("compare the path and its predicates with the data{example}"))
        .hint("`--only` leaves out the rules that are not meant for these documents")
}

fn no_pair(population: &Population, documents: usize, is_together: bool, place: Span) -> Diagnostic {
    let had = match documents {
        1 => "the document had only one".into(),
        _ if is_together => format!("the {documents} documents had only one between them"),
        _ => format!("none of the {documents} documents had two"),
    };
    let name = &population.query.name;
    let warning = Diagnostic::warning(format!("the rule `{name}` compares records with each other, but {had}"));
    if is_together {
        return warning.at(place, "this finds only one");
    }
    warning
        .at(place, "at most one in a document")
        .hint("to compare across files, declare `input $all = collection \"FOLDER\"`, and start the path at `$all`")
        .hint("or run with `--together`, under which every path from `/` spans all documents")
}
