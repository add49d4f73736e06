//! The plant in a DP operator's words.

use leadtime_advice::forecast::Quantiles;
use std::fmt::{self, Display};

use leadtime_advice::alert::Description;
use leadtime_base::units::{chance, duration};
use leadtime_feed::PartState;
use leadtime_position::advice::DEAD_BELOW;
use leadtime_position::forecast::HORIZON_S;

use super::view::{PartView, PlantView, Redundancy};

const MOST_NAMED: usize = 4;

impl PlantView<'_> {
    pub(super) fn redundancy_text(self) -> Description {
        let mut text = Description::new(match self.redundancy() {
            Redundancy::Whole => {
                return Description::new("No fault is known in the power, thrust or control.");
            }
            Redundancy::Reduced => "Redundancy is reduced",
            Redundancy::Lost => "Redundancy is lost",
            Redundancy::Overwhelmed => "The plant cannot hold position",
        });
        if self.position_faults().next().is_some() {
            text.append(format_args!(": {}.", faults(self.position_faults())));
        } else if self.is_dp_degraded() {
            text.append(
                ", says the DP system, and no part is reported: find the fault and report it.",
            );
        } else {
            text.append(", though no fault is known.");
        }
        self.add_outlook(&mut text);
        match self.best_repair() {
            Some((part, _)) if self.parts().filter(PartView::is_faulty).count() > 1 => {
                text.append(format_args!(" Repair {part} first."));
            }
            _ => {}
        }
        text
    }

    fn add_outlook(self, text: &mut Description) {
        let assessment = self.assessment;
        let is_measured = assessment.load.is_some_and(|load| load.is_measured);
        let limit = if self.model.uses_disconnection { "the red circle" } else { "the structure" };
        let time = assessment.time_left.map(|left| left.time_s);
        if assessment.is_overwhelmed {
            if assessment.is_short_of_thrust(self.model) {
                let share = 100.0 * assessment.answer.thrust_share;
                text.append(format_args!(
                    " The {share:.0} % of thrust that is left is too little for this weather."
                ));
            }
            if let Some(time) = time {
                text.append(format_args!(" From here {limit} is {}.", away(time)));
            }
            text.append(match self.live.condition.disconnection_works {
                Some(..DEAD_BELOW) => " Make the well safe and ready the backup release now.",
                Some(_) => " Make the well safe and prepare to disconnect now.",
                None => " Stop work and move clear now.",
            });
        } else if self.critical().next().is_some() {
            let weather =
                if is_measured { "In this weather" } else { "The weather is not measured, but" };
            let verb = if is_measured && time.is_none_or(|time| time.p50 < HORIZON_S) {
                "is"
            } else {
                "may be"
            };
            text.append(format_args!(
                " {weather} position {verb} lost if {} fails.",
                list(self.critical(), "or")
            ));
            if let Some(time) = time {
                text.append(format_args!(" Then {limit} would be {}.", away(time)));
            }
        } else if !self.is_dp_degraded() {
            text.append(if is_measured {
                " In this weather no single further failure loses position."
            } else {
                " The weather is not measured, so what one more failure would do is a guess."
            });
        }
    }

    /// `None` while no fault bears on it.
    pub(super) fn disconnection_text(self) -> Option<Description> {
        self.disconnection_faults().next()?;
        let (works, faults) =
            (self.live.condition.disconnection_works?, faults(self.disconnection_faults()));
        Some(if works < DEAD_BELOW {
            Description::of(format_args!(
                "The emergency disconnect system is dead: {faults}. If position is lost and not regained, the riser \
                 will be damaged. Make the well safe and ready the backup release."
            ))
        } else {
            Description::of(format_args!(
                "The emergency disconnect system may not work: {faults}. Its chance of working is {}. \
                 Ready the backup release.",
                chance(works)
            ))
        })
    }

    /// `None` unless a sensor has lost sight of a fault.
    pub(super) fn unresolved_text(self) -> Option<Description> {
        let parts = self.parts().filter(|part| {
            part.state.is_none() && self.live.reports.unresolved(part.name).is_some()
        });
        parts.clone().next()?;
        Some(Description::of(format_args!(
            "The state of {} is no longer known, and the last report was of a fault. The risk shown leaves that \
             fault out. Check, and report the state.",
            list(parts.map(|part| part.name), "and")
        )))
    }
}

/// The median, and the time that 1 future in 20 falls short of.
fn away(Quantiles { p05, p50, .. }: Quantiles) -> impl Display {
    fmt::from_fn(move |f| {
        match p50 {
            ..HORIZON_S => write!(f, "about {} away", duration(p50))?,
            _ => write!(f, "over {} away", duration(HORIZON_S))?,
        }
        if p05 < HORIZON_S { write!(f, ", at worst {}", duration(p05)) } else { Ok(()) }
    })
}

/// `a and b have failed, and c is degraded`.
fn faults<'a>(parts: impl Iterator<Item = PartView<'a>> + Clone) -> impl Display {
    fmt::from_fn(move |f| {
        let mut joint = "";
        for (state, one, several) in [
            (PartState::Failed, "has failed", "have failed"),
            (PartState::Degraded, "is degraded", "are degraded"),
        ] {
            let names =
                parts.clone().filter(|part| part.state == Some(state)).map(|part| part.name);
            let count = names.clone().count();
            if count > 0 {
                write!(
                    f,
                    "{joint}{} {}",
                    list(names, "and"),
                    if count == 1 { one } else { several }
                )?;
                joint = ", and ";
            }
        }
        Ok(())
    })
}

/// `a, b or c`; a long list ends in a count.
fn list<'a>(names: impl Iterator<Item = &'a str> + Clone, joint: &'static str) -> impl Display {
    fmt::from_fn(move |f| {
        let count = names.clone().count();
        let shown = if count > MOST_NAMED { MOST_NAMED - 1 } else { count };
        for (index, name) in names.clone().take(shown).enumerate() {
            match index {
                0 => f.write_str(name)?,
                _ if index + 1 == count => write!(f, " {joint} {name}")?,
                _ => write!(f, ", {name}")?,
            }
        }
        match (count - shown, joint) {
            (0, _) => Ok(()),
            (more, "or") => write!(f, " or one of {more} more"),
            (more, _) => write!(f, " and {more} more"),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_reads_as_it_is_spoken() {
        let said = |count: usize, joint| {
            list(["a", "b", "c", "d", "e"].into_iter().take(count), joint).to_string()
        };
        assert_eq!(said(1, "or"), "a");
        assert_eq!(said(4, "and"), "a, b, c and d");
        assert_eq!(said(5, "or"), "a, b, c or one of 2 more");
    }
}
