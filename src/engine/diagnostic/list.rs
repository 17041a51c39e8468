//! Every warning's code, from which `docs/warnings.md` is generated.

use super::Gravity::{self, High, Low, Medium};

/// A code, its usual gravity, and when it is given. An estimate of its effect can raise the gravity.
pub type Kind = (&'static str, Gravity, &'static str);

/// Under the headings of the manual.
pub const TOPICS: [(&str, &[Kind]); 6] = [
    ("Reading the data", READING),
    ("The record and its history", RECORD),
    ("The fit", FIT),
    ("Peaks over a threshold, and populations", PEAKS_AND_POPULATIONS),
    ("Regions", REGIONS),
    ("Stages and design", DESIGN),
];

pub fn kinds() -> impl Iterator<Item = &'static Kind> {
    TOPICS.iter().flat_map(|(_, kinds)| *kinds)
}

/// Every code that a warning can have.
pub fn codes() -> Vec<&'static str> {
    kinds().map(|&(code, ..)| code).collect()
}

const READING: &[Kind] = &[
    (
        "daily-series",
        High,
        "A file has many values without dates, and successive values are as alike as daily flows \
         are.",
    ),
    (
        "monthly-values",
        High,
        "A file has one value a month, and does not say that the values are maxima.",
    ),
    (
        "unit-slip",
        Medium,
        "Some years may be in another unit: they differ from all others by a factor of 3, and by \
         3 sd of the logarithms. It is also given when a listed flood or a threshold lies that \
         far, or a factor of 10, beyond all gauged floods. Its gravity is then high.",
    ),
    (
        "gap-code",
        High,
        "A value such as 9999, 999.9 or −777 may be a code for missing data: it is the record's \
         largest, is far too frequent, or is repeated and lies far from all others. It is also \
         given when a series has a flood without a rise or a recession, or drops from full flow \
         to zero.",
    ),
    (
        "interrupted-flood",
        Medium,
        "A gap in a series [may hide the crest](data.md#series-and-lists-of-floods) of a year's \
         largest flood.",
    ),
    (
        "dropped-flood",
        Medium,
        "A year that was left out for its gaps holds one of the largest tenth of the floods.",
    ),
    (
        "filtered-flood",
        High,
        "`where` drops a year's maximum, or a whole year whose flood is above the median.",
    ),
    (
        "time-step",
        Medium,
        "Some years have daily values or a few readings a day and others have much finer ones, or \
         a join mixes daily values with annual peaks.",
    ),
    (
        "shared-flood",
        Low,
        "One flood is the maximum of two years. The two peaks are at most 7 days apart, or 20 \
         days if one lies on the boundary of the year.",
    ),
    ("season-of-peaks", Medium, "`months` is applied to annual peaks."),
    (
        "years-without-flood",
        Medium,
        "With `min_coverage = 0`, some years have no row, or no row that `where` keeps.",
    ),
    (
        "merged-rows",
        High,
        "The rows may belong to several stations, because a column that is not read has a \
         different label for each of several periods. In a list of floods, any two labels are \
         enough, and so are dates that start again.",
    ),
    (
        "unread-blocks",
        Medium,
        "A table has blocks of columns side by side, only one was read, and the others hold other \
         years.",
    ),
    (
        "idle-key",
        Low,
        "A data key has no effect on this file, or no flood reaches the discharge at which \
         `rating_error` starts.",
    ),
    (
        "parts-disagree",
        Medium,
        "Two parts of a [join](moved-gauge.md) differ by over 10% in three or more common years.",
    ),
];

const RECORD: &[Kind] = &[
    ("short-record", Low, "The record has fewer than 20 years."),
    (
        "trend",
        Low,
        "The Mann–Kendall test has p < 0.01. In the record of a duration, a part or a population, \
         its gravity is medium.",
    ),
    (
        "step-change",
        Low,
        "Pettitt's test has p < 0.01. In the record of a duration, a part or a population, its \
         gravity is medium.",
    ),
    ("serial-correlation", Low, "The rank correlation of successive years has p < 0.01."),
    ("many-ties", Low, "At most half of the values are distinct, or a fifth of them are equal."),
    ("regulation", Medium, "Peaks have the USGS code 5 or 6."),
    ("urbanisation", Medium, "Peaks have the USGS code C."),
    (
        "low-outliers",
        Medium,
        "The Grubbs–Beck test finds low outliers, none are censored, and censoring them would \
         change the design discharge by a factor of 1.25. It is also given when most years on one \
         side of a `step` are censored.",
    ),
    (
        "other-season",
        Medium,
        "Most of the largest floods fall in months that have at most 30% of the other floods (p < \
         0.002), and the study has no [populations](populations.md).",
    ),
    (
        "history-conflict",
        High,
        "A threshold was exceeded far more or far less often in the historical period than in the \
         gauged years (Fisher's test, p < 0.001).",
    ),
    (
        "history-twice",
        Medium,
        "The study has both a historical `prior` and a `perception` period, so the same years may \
         count twice.",
    ),
    (
        "historic-peak-unused",
        Medium,
        "A historic peak in the file has no perception period, or no discharge.",
    ),
    (
        "flood-outside-perception",
        Medium,
        "A listed flood lies outside every perception period. It is also given for a group of up \
         to three floods in the file that have no perception period, are as large as the top \
         tenth, and lie ten years or more from the continuous record.",
    ),
    (
        "unknown-in-perception",
        Medium,
        "A year of a perception period is left out, although the file suggests that its flood \
         exceeded the threshold.",
    ),
];

const FIT: &[Kind] = &[
    (
        "poor-fit",
        Medium,
        "The largest flood or an L-moment ratio lies outside the middle 99% of the simulated \
         records.",
    ),
    (
        "prior-conflict",
        Medium,
        "The record's shape lies 2.5 sd from an opinion, or the 95% interval of an opinion on a \
         discharge does not overlap that of the other evidence.",
    ),
    (
        "uneven-priors",
        Low,
        "Only some candidates have an opinion on their shape, which lowers their exact weights.",
    ),
    (
        "extrapolation",
        Low,
        "The design return period is over ten times the years of evidence, and the station is not \
         pooled.",
    ),
    (
        "trend-extrapolated",
        Medium,
        "`at` lies beyond the record by over half the record's range, a design life lies beyond \
         it by over its whole range, or `step` lies outside the record.",
    ),
    (
        "censored-level",
        Medium,
        "The level of a reported return period lies among the censored low years. A negative \
         level there is reported as 0.",
    ),
    (
        "impossible-level",
        High,
        "A discharge of the combination is negative, or over 1,000 times the largest flood.",
    ),
    (
        "unbounded-likelihood",
        Medium,
        "The likelihood has no maximum in the location d, and either Laplace weights are used or \
         the families concerned hold half the weight. In other cases a note under the table of \
         weights mentions it. Its gravity is none unless Laplace weights decide the combination.",
    ),
    ("not-converged", Medium, "The results of the two finest integration grids disagree."),
    (
        "mcmc-mixing",
        Medium,
        "R-hat is above 1.01, there are fewer than 400 effective draws, or under 10% of the \
         proposals are accepted.",
    ),
    ("mcmc-error", Low, "The Monte Carlo error is above 2%."),
    (
        "bound-below-flood",
        Gravity::None,
        "A classical fit has an upper bound that lies below an observed flood.",
    ),
    (
        "unperceivable-peaks",
        Medium,
        "In a fit by expected moments, exact peaks lie outside their own perception interval.",
    ),
    ("no-limits", Low, "A fit by expected moments has no confidence limits."),
];

const PEAKS_AND_POPULATIONS: &[Kind] = &[
    (
        "overdispersed",
        Low,
        "The variance of the yearly number of [peaks](peaks.md) is over 1.5 times its mean, and \
         chance is unlikely to explain that.",
    ),
    (
        "list-outage",
        Medium,
        "A list of floods has a run of years without a flood that is too long to be chance.",
    ),
    ("low-threshold", Medium, "A series lies above the threshold for over a third of the time."),
    ("below-threshold", Low, "One of the study's `discharges` lies below the threshold."),
    (
        "small-population",
        Medium,
        "A [population](populations.md) has fewer than ten floods of known size.",
    ),
    ("population-unknown", Low, "A population's flood is unknown in some gauged years."),
    (
        "population-overstated",
        High,
        "According to a population's curve, the record should almost surely have had a larger \
         flood than that population's largest.",
    ),
    (
        "populations-correlate",
        Low,
        "The floods of two populations have a positive rank correlation (p < 0.01).",
    ),
];

const REGIONS: &[Kind] = &[
    (
        "unlike-region",
        Low,
        "The spread and shape of a [pooled](regions.md) record lie over 3.3 sd from the region's \
         prior, or its median flood differs from the regression by as much as one river in 500 \
         would.",
    ),
    (
        "lacks-predictor",
        Low,
        "A pooled station lacks an attribute that its region uses as a predictor.",
    ),
    (
        "gauge-nearby",
        Low,
        "A gauge is probably on the same river as an ungauged site, or as a pooled station of \
         under ten years.",
    ),
    (
        "outside-region",
        Medium,
        "A predictor lies outside the range of the region's gauges, or an ungauged site lies far \
         from those gauges.",
    ),
    (
        "weak-predictors",
        Medium,
        "An ungauged site's median flood is estimated without predictors, or with a factor of \
         error above 2.2. Without predictors, its gravity is high.",
    ),
    (
        "odd-donor",
        Medium,
        "One gauge lies so far from the regression that it distorts an ungauged site's median \
         flood.",
    ),
    (
        "dry-donors",
        Medium,
        "Over a tenth of the gauges in an ungauged site's region have dry years.",
    ),
    (
        "region-unit",
        Medium,
        "Some or all gauges of a region state no usable unit where a site's median flood is \
         estimated from them, or a station's unit cannot be converted to its region's.",
    ),
    (
        "heterogeneous",
        Gravity::None,
        "Index flood uses a whole region whose heterogeneity H is 2 or more.",
    ),
    (
        "review-group",
        Low,
        "An [FEH](feh.md) estimate needs a review. The pooling group is heterogeneous, has too \
         few years or is badly fitted; a gauge is used although flagged as unsuitable, has no \
         flags or cannot be used; named donors are not used; or a QMED differs by a factor of \
         over four from the estimate from its descriptors.",
    ),
];

const DESIGN: &[Kind] = &[
    (
        "rating-extrapolated",
        Medium,
        "A stage lies beyond the rating's pairs of stage and discharge.",
    ),
    ("rating-unfit", Low, "No rating curve fits the pairs, so the report has no stages."),
    ("rating-unit", Medium, "The pairs state a unit of discharge, and the station has none."),
    (
        "far-transfer",
        Medium,
        "A [transfer](bridge.md) by area has a ratio of areas outside 0.5 to 1.5.",
    ),
    (
        "small-allowance",
        Medium,
        "An allowance is under 1%, so it was probably given as a fraction instead of a \
         percentage.",
    ),
    (
        "allowance-on-trend",
        Medium,
        "An allowance is added to a trend that is already extrapolated by over ten years.",
    ),
    (
        "factor-on-volumes",
        Medium,
        "A transfer by a `factor` above 1 also raises the volumes of a daily series.",
    ),
    ("volumes-cross", Low, "A longer duration has a smaller volume than a shorter one."),
    (
        "distorted-hydrograph",
        Low,
        "Balancing a hydrograph raises some days above days that are nearer the peak, or fails to \
         reach a design volume.",
    ),
    (
        "pattern-unit",
        Low,
        "The file of a hydrograph's pattern does not state its unit of time, so hours are \
         assumed.",
    ),
    (
        "damage-beyond-curve",
        Low,
        "Floods beyond the last pair of the damage curve cause over a quarter of the expected \
         damage.",
    ),
    ("protection-at-end", Low, "The least total cost lies at an end of the cost curve."),
    (
        "protection-does-not-pay",
        Low,
        "The least total cost is higher than the cost of doing nothing.",
    ),
];
