//! The manual's page of warnings.

use super::assert_current;
use crate::engine::diagnostic::list::TOPICS;

const INTRODUCTION: &str = "# Warnings

Each warning has a code, which you use to [accept it](report.md#accepting-a-warning). The tables say when each is given,
and which [gravity](report.md#gravity) it has. A large [effect](#effects) raises that gravity.
";

const EFFECTS: &str = "
## Effects

These warnings have an [effect](report.md#gravity), which is the factor between two estimates of the design discharge.

| Warning | The effect compares |
|---|---|
| `trend`, `step-change` | A GEV by L-moments of the record as it is, with one of the record scaled to today. The scaling is fitted by least squares to the logarithms. |
| `unit-slip` in the record | A GEV by L-moments with and without the suspect years |
| `low-outliers` | The design discharge with and without censoring |
| `unlike-region` | The design discharge with and without the region |
| `gauge-nearby` | The site's design discharge with the gauge's, scaled by area |
";

#[test]
fn the_committed_page_of_warnings_is_current() {
    let mut page = INTRODUCTION.to_owned();
    for (topic, kinds) in TOPICS {
        page += &format!("\n## {topic}\n\n| Code | Gravity | It is given when |\n|---|---|---|\n");
        for (code, gravity, when) in kinds {
            let gravity = serde_json::json!(gravity);
            page += &format!("| `{code}` | {} | {when} |\n", gravity.as_str().unwrap());
        }
    }
    assert_current("docs/warnings.md", &(page + EFFECTS));
}
