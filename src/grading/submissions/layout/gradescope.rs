//! Gradescope's export: a `submission_<id>` folder each, and a file that says whose they are.

use std::ffi::OsStr;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::yaml::Value;
use super::{key, stray};
use crate::grading::submissions::entries::{self, Entries, Folder, Node};
use crate::grading::submissions::{Class, Person, Submission, names};
use crate::text;

const METADATA: &str = "submission_metadata.yml";
/// It holds the autograder's output for every attempt, so it outgrows an ordinary text file.
const MAX_METADATA_BYTES: u64 = 1 << 30;

pub(super) fn fits(entries: &Entries) -> bool {
    matches!(entries.get(OsStr::new(METADATA)), Some(Node::File(_)))
}

pub(super) fn read(mut entries: Entries, class: &mut Class) -> Result<()> {
    let Some(Node::File(path)) = entries.remove(OsStr::new(METADATA)) else { return Ok(()) };
    let metadata = read_metadata(&path).with_context(|| format!("cannot read {METADATA}; export it again"))?;
    for (name, record) in metadata.pairs() {
        let files = match entries.remove(OsStr::new(name)) {
            Some(Node::Folder(folder)) => folder,
            Some(node) => Entries::from([(name.into(), node)]).into(),
            None => {
                class.notes.push(format!("{METADATA} lists {name:?}, which is missing, so it is graded as empty"));
                Entries::new().into()
            }
        };
        let submitters = field(record, "submitters").map_or(&[][..], Value::items);
        add(class, name, submitters.iter().filter_map(|submitter| person(submitter)).collect(), files);
    }
    for (name, node) in entries {
        match (name.to_str(), node) {
            (Some(name), Node::Folder(folder)) if name.starts_with("submission_") => add(class, name, vec![], folder),
            (_, node) => class.notes.push(stray(&name, &node)),
        }
    }
    Ok(())
}

fn add(class: &mut Class, folder_name: &str, mut people: Vec<Person>, files: Folder) {
    if people.is_empty() {
        class.notes.push(format!("{METADATA} does not say whose {folder_name:?} is, so it is listed under that name"));
        people.push(Person::new(folder_name, None));
    }
    people.sort_by(|a, b| a.name.cmp(&b.name));
    let names: Vec<_> = people.iter().map(|person| person.name.as_str()).collect();
    class.submissions.push(Submission::new(key(&names.join(" & ")), people, files));
}

fn read_metadata(path: &Path) -> Result<Value> {
    let mut file = entries::open(path)?;
    ensure!(file.metadata()?.len() <= MAX_METADATA_BYTES, "it is larger than {} GiB", MAX_METADATA_BYTES >> 30);
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)?;
    let metadata = Value::parse(&text::decode(&bytes)?)?;
    ensure!(matches!(metadata, Value::Mapping(_)), "it does not list submissions");
    Ok(metadata)
}

/// Ruby writes a symbol as `:name`.
fn field<'a>(record: &'a Value, name: &str) -> Option<&'a Value> {
    record.pairs().find(|(key, _)| key.trim_start_matches(':') == name).map(|(_, value)| value)
}

fn person(submitter: &Value) -> Option<Person> {
    let text = |name| field(submitter, name).and_then(Value::text).map(str::trim).filter(|text| !text.is_empty());
    let (id, email) = (text("sid"), text("email"));
    let name = names::composed(text("name").or(email).or(id)?);
    Some(Person { name, id: id.map(str::to_owned), email: email.map(str::to_owned) })
}
