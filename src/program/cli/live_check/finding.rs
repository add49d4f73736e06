//! One line of the test's result.

use std::fmt::Display;

use serde::Serialize;

use crate::cli::output::one_line;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Ok,
    /// It could not be judged, or may be meant.
    Note,
    Fault,
}

#[derive(Debug, Serialize)]
pub struct Finding {
    pub subject: String,
    pub verdict: Verdict,
    pub text: String,
    /// What to do.
    pub advice: Option<String>,
}

impl Finding {
    pub fn ok(subject: impl Display, text: impl Display) -> Finding {
        Finding {
            subject: subject.to_string(),
            verdict: Verdict::Ok,
            text: text.to_string(),
            advice: None,
        }
    }

    pub fn note(subject: impl Display, text: impl Display, advice: impl Display) -> Finding {
        Finding { verdict: Verdict::Note, ..Finding::fault(subject, text, advice) }
    }

    pub fn fault(subject: impl Display, text: impl Display, advice: impl Display) -> Finding {
        Finding {
            verdict: Verdict::Fault,
            advice: Some(advice.to_string()),
            ..Finding::ok(subject, text)
        }
    }
}

pub fn describe(findings: &[Finding]) -> String {
    let width = findings.iter().map(|finding| finding.subject.chars().count()).max().unwrap_or(0);
    let mut text = String::new();
    for finding in findings {
        let verdict = match finding.verdict {
            Verdict::Ok => "ok",
            Verdict::Note => "note",
            Verdict::Fault => "FAULT",
        };
        text += &format!(
            "{verdict:5}  {:width$}  {}\n",
            one_line(&finding.subject),
            one_line(&finding.text)
        );
        if let Some(advice) = &finding.advice {
            text += &format!("{:5}  {:width$}  {}\n", "", "", one_line(advice));
        }
    }
    text
}
