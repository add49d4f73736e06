//! Looks over a site's settings and models as a second engineer would.

pub mod illustrative;
mod kind;
mod questions;

use std::collections::BTreeSet;
use std::fmt;

use leadtime_advice::response::ResponseModel;
use leadtime_base::particulars::MainParticulars;
use leadtime_base::{FileError, Files, Source, Word};
use leadtime_config::Loaded;
use leadtime_engine::Setup;
use leadtime_picture::Profile;
use leadtime_position::forecast::HullModel;
use leadtime_risk::network::Network;
use leadtime_risk::plant::Plant;
use leadtime_risk::sequence::Sequence;
use serde::Serialize;

pub use self::kind::ModelKind;
use self::questions::Question;

/// What is left to say of settings that load.
#[derive(Default, Serialize)]
pub struct Review {
    /// Each names its file and line.
    pub questions: Vec<String>,
    pub illustrative: Vec<IllustrativeModel>,
}

#[derive(Serialize)]
pub struct IllustrativeModel {
    pub model: String,
    /// Which of its numbers.
    pub what: String,
}

/// What may have been misread in the files that were loaded.
pub fn doubts(files: &Files) -> Vec<String> {
    let sources = files.texts().iter().map(|(name, text)| Source::new(name, text));
    let doubts = files
        .doubts()
        .iter()
        .cloned()
        .chain(sources.filter_map(|source| leadtime_risk::foreign::doubt(&source)));
    doubts.map(|doubt| doubt.to_string()).collect()
}

/// Like [`Setup::load`], but with the faults of every model, and not only of the first that has any.
pub fn load_all(loaded: &Loaded) -> Result<Setup, FileError> {
    Setup::load(loaded).map_err(|first| {
        let settings = &loaded.settings;
        let files = &mut loaded.files();
        let mut results = vec![
            files
                .read(&settings.position.vessel)
                .and_then(|hull| HullModel::parse(&hull))
                .map(drop),
            Sequence::load(files, settings.position.sequence(settings.site.profile)).map(drop),
        ];
        results
            .extend(responses(loaded).map(|(name, _)| ResponseModel::load(name, files).map(drop)));
        results.extend(
            settings.plant.model.iter().map(|name| Plant::load(files, name, &[]).map(drop)),
        );
        let networks = settings.network.values().map(|network| files.read(&network.model));
        results.extend(networks.map(|source| Network::load(&source?).map(drop)));
        let mut faulty = BTreeSet::from([first.file.clone()]);
        let others = results
            .into_iter()
            .filter_map(Result::err)
            .filter(|fault| faulty.insert(fault.file.clone()));
        others.fold(first, FileError::and)
    })
}

/// Each response model's name, with the seconds that its threat is forecast for.
fn responses(loaded: &Loaded) -> [(&str, f64); 8] {
    let (ship, iceberg) = (&loaded.settings.ship, &loaded.settings.iceberg);
    [
        (&ship.response, ship.horizon.seconds()),
        (&ship.response_under_way, ship.horizon.seconds()),
        (&ship.response_stopped, ship.horizon.seconds()),
        (&ship.response_no_room, ship.horizon.seconds()),
        (&ship.response_made_fast, ship.horizon.seconds()),
        (&ship.response_adrift, ship.drift_horizon.seconds()),
        (&iceberg.response, iceberg.horizon.seconds()),
        (&iceberg.response_under_way, iceberg.horizon.seconds()),
    ]
}

impl Review {
    /// `written` is the settings file.
    pub fn of(written: &Source, loaded: &Loaded, setup: &Setup) -> Result<Review, FileError> {
        let settings = &loaded.settings;
        let holds_position =
            !matches!(settings.site.profile, Profile::Production | Profile::Vessel);
        let mut review = Review::default();
        review.questions.extend(written.doubt().map(|doubt| doubt.to_string()));
        review.questions.extend(doubts(setup.files()));
        review.ask(written, questions::of_settings(settings, holds_position));

        let files = &mut setup.files().clone();
        let mut currencies = Vec::new();
        for (name, horizon_s) in responses(loaded) {
            let model = ResponseModel::load(name, files)?;
            review.ask(&files.read(name)?, questions::of_response(&model, horizon_s));
            currencies.push((name, model.currency));
        }
        let position_files = &mut loaded.files();
        let sequence =
            Sequence::load(position_files, settings.position.sequence(settings.site.profile))?;
        let hull = position_files.read(&settings.position.vessel)?;
        if holds_position {
            review.ask(
                &files.read(settings.position.sequence(settings.site.profile))?,
                questions::of_sequence(&sequence),
            );
            if MainParticulars::are_in(&hull) {
                review.ask(&hull, questions::of_particulars(&MainParticulars::parse(&hull)?));
            }
            currencies.push((settings.position.sequence(settings.site.profile), sequence.currency));
        }
        review.compare(&currencies);

        let is_used = |name: &str| {
            let is_live = settings.network.values().any(|network| network.model == name);
            holds_position || is_live || !position_files.texts().contains_key(name)
        };
        let used = setup.files().texts().iter().filter(|(name, _)| is_used(name));
        review.illustrative = used
            .filter_map(|(name, text)| {
                Some(IllustrativeModel { model: name.clone(), what: illustrative::in_model(text)? })
            })
            .collect();
        Ok(review)
    }

    fn ask(&mut self, source: &Source, questions: Vec<Question>) {
        for (key, question) in questions {
            let question = source.error_at_key(&key, question).to_string();
            if !self.questions.contains(&question) {
                self.questions.push(question);
            }
        }
    }

    /// Threats that come together are put in order by what each may cost, so the models need one unit.
    fn compare(&mut self, currencies: &[(&str, Option<Word>)]) {
        let Some((model, currency)) =
            currencies.iter().find_map(|(model, currency)| Some((model, (*currency)?)))
        else {
            return;
        };
        let others = currencies.iter().filter(|(_, other)| *other != Some(currency));
        let others = Vec::from_iter(others.map(|(name, _)| *name).collect::<BTreeSet<_>>());
        if !others.is_empty() {
            self.questions.push(format!(
                "{model}: its costs are in {currency}, but not those of {}. Threats are ranked by their costs; can all have one `currency`?",
                others.join(", ")
            ));
        }
    }
}

impl fmt::Display for Review {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.questions.is_empty() {
            writeln!(f, "\nQuestions:")?;
            self.questions.iter().try_for_each(|question| {
                writeln!(f, "  {}", question.replace(char::is_control, " "))
            })?;
        }
        if !self.illustrative.is_empty() {
            writeln!(f, "\nStill illustrative; `leadtime models NAME` prints one to start from:")?;
        }
        self.illustrative.iter().try_for_each(|it| {
            writeln!(f, "  {}: {}", it.model, it.what.replace(char::is_control, " "))
        })
    }
}
