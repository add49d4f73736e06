//! Reads a common-cause group.

use std::collections::BTreeMap;

use leadtime_base::FileError;

use super::MefReader;
use super::element::Element;
use crate::hybrid::Chance;
use crate::tree::common_cause::{CommonCauseGroup, CommonCauseModel};

impl<'a> MefReader<'a, '_> {
    pub(super) fn group(
        &mut self,
        definition: Element<'a>,
        item: usize,
    ) -> Result<CommonCauseGroup, FileError> {
        let scheme = match definition.required("model")? {
            "beta-factor" => CommonCauseModel::Beta,
            "MGL" => CommonCauseModel::Mgl,
            "alpha-factor" => CommonCauseModel::Alpha,
            "phi-factor" => CommonCauseModel::Phi,
            other => {
                return Err(definition.error(format_args!(
                    "model=\"{other}\" is not beta-factor, MGL, alpha-factor or phi-factor"
                )));
            }
        };
        let members = part(definition, "members")?.children();
        let members: Vec<usize> =
            members.map(|member| self.reference(member, None)).collect::<Result<_, _>>()?;
        let total =
            self.expressions.probability(part(definition, "distribution")?.only_child()?)?;

        let first = scheme.first_level(members.len());
        let (mut factors, mut next) = (BTreeMap::new(), first);
        let others = definition
            .children()
            .filter(|child| !matches!(child.tag(), "members" | "distribution"));
        let listed = |child: Element<'a>| match child.tag() {
            "factors" => child.children().collect(),
            _ => vec![child],
        };
        for factor in others.flat_map(listed) {
            if factor.tag() != "factor" {
                return Err(factor.unsupported("<factor>"));
            }
            let level = match factor.optional("level") {
                // Tools differ on the level of a beta factor, and there is only one.
                Some(_) if scheme != CommonCauseModel::Beta => {
                    factor.parsed("level", "a whole number")?
                }
                _ => next,
            };
            if factors.insert(level, self.expressions.probability(factor.only_child()?)?).is_some()
            {
                return Err(factor.error(format_args!("level {level} is given twice; remove one")));
            }
            next = level.saturating_add(1);
        }
        if !factors.keys().copied().eq(first..first + factors.len()) {
            return Err(
                definition.error(format_args!("give a factor for each level from {first} up"))
            );
        }
        let factors = factors.into_values().collect();
        Ok(CommonCauseGroup { item, members, total: Chance::Fixed(total), scheme, factors })
    }
}

pub(super) fn part<'a>(group: Element<'a>, tag: &str) -> Result<Element<'a>, FileError> {
    let mut parts = group.children().filter(|child| child.tag() == tag);
    match (parts.next(), parts.next()) {
        (Some(part), None) => Ok(part),
        _ => Err(group.error(format_args!("give exactly one <{tag}>"))),
    }
}
