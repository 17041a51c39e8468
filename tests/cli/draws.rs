//! Draws, Parquet, and that asking for one output changes no other.

use crate::workspace::*;
use std::collections::BTreeSet;

fn study(keys: &str) -> Workspace {
    let workspace = Workspace::with_study(&format!(
        "[[stations]]\nid = 'a'\ndata = {{ path = 'a.csv' }}\n{keys}"
    ));
    workspace.write("a.csv", table(40));
    workspace
}

#[test]
fn no_further_output_changes_another() {
    let keys = [
        "discharges = [150, 400]",
        "design_life = [{ years = [2001, 2100], chance = 0.001 }]",
        "references = [{ label = 'old', return_period = 50000, value = 400 }]",
        "posterior_draws = 10",
    ];
    let scenario = |keys: &str| study(keys).stations(0)[0]["scenarios"][0].take();
    let (plain, all) = (scenario(""), scenario(&keys.join("\n")));
    assert_eq!(all["combined"], plain["combined"]);
    assert_eq!(all["distributions"], plain["distributions"]);
    assert_eq!(all["discharges"], scenario(keys[0])["discharges"]);
    assert_eq!(all["design_life"], scenario(keys[1])["design_life"]);
}
