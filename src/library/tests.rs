use super::Family::*;
use super::*;
use statrs::distribution::{ContinuousCDF, StudentsT};

const MAXIMA: [f64; 12] =
    [412.0, 388.0, 530.0, 297.0, 645.0, 471.0, 356.0, 702.0, 433.0, 509.0, 318.0, 584.0];
const ALL: [Family; 11] = [
    Exponential,
    Rayleigh,
    Normal,
    Lognormal,
    Gamma,
    Weibull,
    Gumbel,
    GeneralisedGamma,
    Gev,
    GeneralisedLogistic,
    LogPearson3,
];

fn dated() -> Record {
    Record::from_years((1990..).zip(MAXIMA)).unwrap()
}

fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found / expected - 1.0).abs() < tolerance, "{found} is not {expected}");
}

#[test]
fn every_candidate_of_the_engine_is_a_family() {
    let candidates = crate::engine::family::ALL.iter().filter(|known| known.family().is_some());
    let names: Vec<&str> = candidates.map(|family| family.name()).collect();
    assert_eq!(names, ALL.map(|family| family.to_string()));
}

/// Under the measure 1/σ², the next value is Student's t with n degrees of freedom.
#[test]
fn a_normal_fit_has_the_levels_and_chances_of_its_closed_form() {
    let posterior = Analysis::new([Normal]).fit(&dated()).unwrap();
    let (n, mean) = (12.0, MAXIMA.iter().sum::<f64>() / 12.0);
    let squares: f64 = MAXIMA.iter().map(|x| (x - mean).powi(2)).sum();
    let next = StudentsT::new(mean, (squares / n * (1.0 + 1.0 / n)).sqrt(), n).unwrap();
    assert_near(posterior.level(100.0).unwrap().bayes.unwrap(), next.inverse_cdf(0.99), 1e-3);
    assert_near(posterior.chance(800.0).unwrap().bayes, next.sf(800.0), 2e-3);
    assert_near(posterior.chance_within(800.0, 1).unwrap(), next.sf(800.0), 2e-3);
    assert!(posterior.chance_within(800.0, 50).unwrap() < 1.0 - next.cdf(800.0).powi(50));
}

#[test]
fn draws_fall_within_the_limits_as_often_as_the_credible_mass_says() {
    let analysis = Analysis::new([Gumbel, Normal]).with_credible_mass(0.8);
    let posterior = analysis.fit(&dated()).unwrap();
    let (level, chance) = (posterior.level(100.0).unwrap(), posterior.chance(800.0).unwrap());
    let draws = posterior.draws(2000, 7);
    let share = |holds: &dyn Fn(&Draw) -> bool| {
        draws.iter().filter(|draw| holds(draw)).count() as f64 / 2000.0
    };
    let (levels, chances) = (level.lower..level.upper, chance.lower..chance.upper);
    assert_near(share(&|draw| levels.contains(&draw.discharge(100.0).unwrap())), 0.8, 0.04);
    assert_near(share(&|draw| chances.contains(&draw.chance(800.0).unwrap())), 0.8, 0.04);
    assert_near(share(&|draw| draw.family() == Gumbel), posterior.weights()[0].1, 0.07);
    assert_eq!(posterior.draws(1, 7)[0].parameters(), draws[0].parameters());
    assert_ne!(posterior.draws(1, 8)[0].parameters(), draws[0].parameters());
}

#[test]
fn bad_input_has_its_own_error() {
    let gumbel = || Analysis::new([Gumbel]);
    let posterior = gumbel().fit(&dated()).unwrap();
    let perceived = || dated().with_perception(1900..=1950, 900.0).unwrap();
    let out_of_range = [
        Record::from_maxima([f64::NAN]).err(),
        Record::from_maxima([-1.0]).err(),
        dated().with_perception(i32::MIN..=1950, 900.0).err(),
        dated().with_perception(1900..=9000, 900.0).err(),
        dated().with_flood(1900, Flood::Between(900.0, 800.0)).err(),
        gumbel().with_credible_mass(90.0).fit(&dated()).err(),
        gumbel().with_level_opinion(100.0, 900.0, 0.0).fit(&dated()).err(),
        gumbel().with_low_outliers_below(f64::NAN).fit(&dated()).err(),
        posterior.level(1.0).err(),
        posterior.level(1e9).err(),
        posterior.chance(0.0).err(),
    ];
    for error in out_of_range {
        assert!(matches!(error, Some(Error::OutOfRange { .. })), "{error:?}");
    }
    let undated = Record::from_maxima(MAXIMA).unwrap();
    for (error, expected) in [
        (Record::from_years([(1990, 1.0), (1990, 2.0)]).err(), Error::YearTwice { year: 1990 }),
        (dated().with_flood(1991, Flood::Exact(9.0)).err(), Error::YearTwice { year: 1991 }),
        (perceived().with_perception(1940..=1960, 9.0).err(), Error::YearTwice { year: 1940 }),
        (undated.with_perception(1900..=1950, 900.0).err(), Error::NeedsYears),
        (Analysis::new([]).fit(&dated()).err(), Error::NoFamily),
        (
            gumbel().with_low_outliers_below(700.0).fit(&dated()).err(),
            Error::TooUniform { fewest: 3 },
        ),
        (
            gumbel().with_shape_opinion(Gev, "c", 0.0, 0.1).fit(&dated()).err(),
            Error::NoSuchShape { family: Gev, parameter: "c".into() },
        ),
    ] {
        assert_eq!(error, Some(expected));
    }
}

#[test]
fn what_is_fitted_can_be_shared_between_threads() {
    fn shared<T: Send + Sync>() {}
    shared::<(Record, Analysis, Posterior, Error)>();
    #[cfg(feature = "cli")]
    shared::<(study::Study, study::Results, crate::Invalid)>();
    let posterior = Analysis::new([Gumbel]).fit(&dated()).unwrap();
    let elsewhere = std::thread::scope(|scope| scope.spawn(|| posterior.level(10.0)).join());
    assert_eq!(elsewhere.unwrap(), posterior.level(10.0));
}

#[cfg(feature = "cli")]
mod against_a_study {
    use super::*;
    use crate::InvalidKind;

    fn run(text: &str) -> Result<study::Results, crate::Invalid> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("study.toml"), text).unwrap();
        study::Study::load(folder.path().join("study.toml"))?.run()
    }

    /// `text` is a study without its station.
    fn assert_same(posterior: &Posterior, text: &str) {
        let data = format!("data = {{ values = {MAXIMA:?}, first_year = 1990 }}");
        let results = run(&format!("{text}\n[[stations]]\nid = 'a'\n{data}")).unwrap();
        let scenario = &results.stations[0].scenarios[0];
        assert!(scenario.levels.len() > 3);
        for expected in &scenario.levels {
            let found = posterior.level(expected.return_period).unwrap();
            let figures = |level: &Level| [level.bayes, level.lower, level.upper, level.ml];
            for (found, expected) in figures(&found).into_iter().zip(figures(expected)) {
                assert_near(found.unwrap(), expected.unwrap(), 2e-3);
            }
        }
        for ((family, found), (name, expected)) in posterior.weights().iter().zip(&scenario.weights)
        {
            assert_eq!(&family.to_string(), name);
            assert_near(*found, *expected, 2e-3);
        }
    }

    #[test]
    fn the_recommended_analysis_is_the_one_that_init_writes() {
        let text = include_str!("../../templates/init/study.toml").split("\n[[stations]]").next();
        assert_same(&Analysis::recommended().fit(&dated()).unwrap(), text.unwrap());
    }

    #[test]
    fn every_kind_of_evidence_counts_as_in_a_study() {
        let record = (dated().with_perception(1900..=1989, 800.0))
            .and_then(|record| record.with_flood(1910, Flood::Exact(950.0)))
            .and_then(|record| record.with_flood(1926, Flood::Between(850.0, 1000.0)))
            .and_then(|record| record.with_flood(1947, Flood::AtLeast(820.0)));
        let analysis = Analysis::new([Gumbel, LogPearson3])
            .with_shape_opinion(LogPearson3, "skew", 0.1, 0.3)
            .with_level_opinion(100.0, 900.0, 150.0)
            .with_low_outliers_below(350.0)
            .with_credible_mass(0.8);
        let text = "[analysis]
            distributions = ['gumbel', 'log-pearson3']
            perception = [{ years = [1900, 1989], threshold = 800 }]
            floods = [
                { year = 1910, value = 950 },
                { year = 1926, lower = 850, upper = 1000 },
                { year = 1947, lower = 820 },
            ]
            expert = [
                { distribution = 'log-pearson3', parameter = 'skew', mean = 0.1, sd = 0.3 },
                { return_period = 100, mean = 900, sd = 150 },
            ]
            low_outliers = 350
            credible_mass = 0.8";
        assert_same(&analysis.fit(&record.unwrap()).unwrap(), text);
    }

    #[test]
    fn an_invalid_study_tells_its_kind_and_a_failed_station_is_a_result() {
        let kind = |text: &str| run(text).unwrap_err().kind();
        let station = "[[stations]]\nid = 'a'\ndata = { values = [1, 2] }\ndistributions = ['gev']";
        assert_eq!(study::Study::load("absent.toml").unwrap_err().kind(), InvalidKind::Unreadable);
        assert_eq!(kind("titel = 'a'"), InvalidKind::Mistake);
        assert_eq!(kind(&format!("[report]\nlanguage = 'xx'\n{station}")), InvalidKind::Report);
        assert!(run(station).unwrap().stations[0].error.is_some());
    }
}
