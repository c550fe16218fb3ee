//! From a request of the page to the JSON of its reply.

use serde_json::json;

use super::answer::answer;
use super::opening::{OPENING, TEMPLATE, opened};
use super::patience::Patience;
use super::question::Question;
use crate::scenario::{built_in, built_in_names, built_in_title, topics};

/// The menu of examples, and the scenario that the page opens on.
pub(crate) fn examples(opening: &str) -> String {
    let examples: Vec<_> = built_in_names().into_iter().filter_map(built_in).collect();
    let titled =
        |names: Vec<&'static str>| names.into_iter().map(|name| (name, built_in_title(name))).collect::<Vec<_>>();
    let topics: Vec<_> = topics().into_iter().map(|(topic, names)| (topic, titled(names))).collect();
    json!({ "opening": opening, "template": TEMPLATE, "examples": examples, "topics": topics }).to_string()
}

/// The body of `run` is a question. That of `open` is a file's name, a zero, and its bytes. Only a malformed request is an error.
pub(crate) fn reply(route: &str, body: &[u8], patience: Patience) -> Result<String, String> {
    let reply = match route {
        "run" => {
            let question: Question =
                serde_json::from_slice(body).map_err(|cause| format!("this is no request for a run: {cause}"))?;
            answer(&question, Patience { is_hurried: question.is_held, ..patience })
        }
        "open" => {
            let end = body.iter().position(|&byte| byte == 0).ok_or("the file has no name")?;
            match opened(&String::from_utf8_lossy(&body[..end]), &body[end + 1..]) {
                Ok(scenario) => json!({ "scenario": scenario }),
                Err(error) => json!({ "error": { "text": error.to_string(), "line": null } }),
            }
        }
        _ => return Err(format!("there is no route `{route}`")),
    };
    Ok(reply.to_string())
}

/// For the page without a server. It has no time limit, since ending its worker stops any work.
pub fn reply_to_page(route: &str, body: &[u8]) -> Result<String, String> {
    if route == "examples" { Ok(examples(OPENING)) } else { reply(route, body, Patience::default()) }
}
