//! docs/rules.md lists every rule, in order.

use leadtime_advice::policy::{Basis, STEADINESS};
use leadtime_position::advice::{HOLDING, REPORTED_FAILURE};

#[test]
fn each_table_lists_its_rules_in_the_order_in_which_they_are_applied() {
    let page = include_str!("../../docs/rules.md");
    for (heading, rules) in [
        (
            "Where the advice starts",
            vec![
                Basis::new("cost", ""),
                HOLDING,
                REPORTED_FAILURE,
                leadtime_ship::advice::DISTRESS,
                Basis::NO_FORECAST,
            ],
        ),
        ("Own position", leadtime_position::advice::RULES.map(|rule| rule.basis).to_vec()),
        (
            "Own position, alongside",
            leadtime_position::advice::ALONGSIDE_RULES.map(|rule| rule.basis).to_vec(),
        ),
        ("Ships", leadtime_ship::advice::RULES.map(|rule| rule.basis).to_vec()),
        ("Icebergs", leadtime_iceberg::advice::RULES.map(|rule| rule.basis).to_vec()),
        ("Steadiness", STEADINESS.to_vec()),
    ] {
        let section =
            page.split("\n## ").find(|section| section.starts_with(heading)).expect(heading);
        let listed: Vec<&str> = section
            .lines()
            .filter_map(|line| line.strip_prefix("| `")?.split('`').next())
            .collect();
        assert_eq!(listed, rules.iter().map(|rule| rule.name).collect::<Vec<_>>(), "{heading}");
    }
}
