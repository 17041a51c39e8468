//! A record parted into the kinds of flood that make it up.
//!
//! A series shows each season's largest flood. An annual peak shows the flood of one population, and
//! that the others stayed below it. To fit each on its own years alone would overstate them all.

use super::series::{DAYS_A_YEAR, Point, Series, holds_month};
use super::{Code, Flood, Omission, Origin, PeakDate, Record, RecordError, Year};

/// A season's flood is unknown if it has under this share of the days that the year as a whole has.
const LEAST_COVERAGE: f64 = 0.75;
/// Two files have the same flood if their figures differ by less than this factor.
const SAME_FLOOD: f64 = 1.02;

/// Which floods are a population's.
pub enum Members {
    Months([u32; 2]),
    /// The years whose maximum it caused.
    Years(Vec<i32>),
    /// Within the span of this record, a year that it lacks had no such flood worth noting.
    Own(Record),
    Rest,
}

/// What a year's maximum says of a population that did not cause it.
pub fn of_others(flood: Flood) -> Flood {
    match (flood, flood.at_most()) {
        (Flood::Dry, _) => flood,
        (_, most) => most.map_or(Flood::Unknown, Flood::Below),
    }
}

/// The same year with one population's flood.
fn with_flood(year: &Year, flood: Flood) -> Year {
    let unknown = (flood == Flood::Unknown).then_some(Omission::OutsideSeason);
    Year { flood, left_out: year.left_out.clone().or(unknown), ..year.clone() }
}

fn of_month(members: &[Members], month: u32) -> Option<usize> {
    let holds =
        |one: &Members| matches!(one, Members::Months(months) if holds_month(*months, month));
    members
        .iter()
        .position(holds)
        .or_else(|| members.iter().position(|one| matches!(one, Members::Rest)))
}

fn seasons(
    record: &Record,
    series: &Series,
    members: &[Members],
) -> Result<Vec<Vec<Year>>, RecordError> {
    let mut months = vec![0.0; members.len()];
    let mut owners = [None; 13];
    for month in
        (1..=12).filter(|&month| series.months.is_none_or(|gauged| holds_month(gauged, month)))
    {
        let owner =
            of_month(members, month).ok_or(RecordError::MonthWithoutPopulation { month })?;
        owners[month as usize] = Some(owner);
        months[owner] += 1.0;
    }
    let mut all = vec![Vec::new(); members.len()];
    for year in &record.years {
        let from = series.points.partition_point(|point| Some(point.water_year) < year.number);
        let points =
            series.points[from..].iter().take_while(|point| Some(point.water_year) == year.number);
        // For each population: its days, and the highest and the latest of its points.
        let mut found: Vec<(f64, Option<[Point; 2]>)> = vec![(0.0, None); members.len()];
        for &point in points {
            let Some(owner) =
                owners[usize::from(PeakDate::of_day(point.time.floor() as i32).month)]
            else {
                continue;
            };
            let (days, held) = &mut found[owner];
            *days +=
                f64::from(held.is_none_or(|[_, latest]| latest.time.floor() < point.time.floor()));
            *held = Some([
                held.map(|[highest, _]| highest)
                    .filter(|highest| highest.value >= point.value)
                    .unwrap_or(point),
                point,
            ]);
        }
        let share = |days: f64, months: f64| days / (months * DAYS_A_YEAR / 12.0);
        let of_year = share(found.iter().map(|(days, _)| days).sum(), months.iter().sum());
        // A gap belongs to its own season, and not to that of the year's maximum.
        let has_outage =
            record.outages.all.iter().any(|outage| Some(outage.water_year) == year.number);
        for (index, ((days, held), &months)) in found.into_iter().zip(&months).enumerate() {
            let highest = held.map(|[highest, _]| highest);
            let flood = match highest {
                Some(highest) if has_outage && highest.value >= year.flood.at_least() => {
                    Flood::new(Some(highest.value), None, None)
                }
                Some(highest) if highest.value >= year.flood.at_least() => year.flood,
                Some(highest) if share(days, months) >= LEAST_COVERAGE * of_year => {
                    Flood::new(Some(highest.value), None, None)
                }
                _ => Flood::Unknown,
            };
            let date = highest.map(|highest| PeakDate::of_day(highest.time.floor() as i32));
            let mut of_season = Year { date, ..with_flood(year, flood) };
            if has_outage {
                of_season.codes.remove(Code::Interrupted);
                let holds =
                    |day: i32| owners[usize::from(PeakDate::of_day(day).month)] == Some(index);
                record.outages.mark(&mut of_season, holds);
            }
            all[index].push(of_season);
        }
    }
    Ok(all)
}

enum Cause {
    Population(usize),
    /// A population's own record does not reach this year.
    Unknown,
    Undated,
    Unclaimed,
}

fn cause(year: &Year, members: &[Members]) -> Result<Cause, RecordError> {
    let (number, peak) = (year.number.unwrap_or_default(), year.flood.at_least());
    if let Some(index) = members
        .iter()
        .position(|one| matches!(one, Members::Years(years) if years.contains(&number)))
    {
        return Ok(Cause::Population(index));
    }
    let mut is_known = true;
    for (index, one) in members.iter().enumerate() {
        let Members::Own(record) = one else { continue };
        let in_file = record.year(number).filter(|year| year.is_used());
        let flood = in_file.map_or(0.0, |year| year.flood.at_least());
        let is_same_day = year.date.is_some_and(|date| {
            date.day.is_some() && in_file.and_then(|year| year.date) == Some(date)
        });
        if year.flood.at_most().is_some_and(|most| flood > SAME_FLOOD * most) {
            return Err(RecordError::PopulationAbovePeak { year: number, flood, peak });
        } else if SAME_FLOOD * flood >= peak || is_same_day {
            return Ok(Cause::Population(index));
        }
        is_known &= record.covers(number);
    }
    Ok(match year.date {
        _ if !is_known => Cause::Unknown,
        None if members.iter().any(|one| matches!(one, Members::Months(_))) => Cause::Undated,
        date => of_month(members, date.map_or(0, |date| date.month.into()))
            .map_or(Cause::Unclaimed, Cause::Population),
    })
}

fn by_cause(record: &Record, members: &[Members]) -> Result<Vec<Vec<Year>>, RecordError> {
    let (mut all, mut undated, mut unclaimed) =
        (vec![Vec::new(); members.len()], Vec::new(), Vec::new());
    let needs_causes = members.iter().any(|one| !matches!(one, Members::Own(_)));
    for year in &record.years {
        let has_cause = needs_causes && year.is_used() && year.flood.at_least() > 0.0;
        let cause = has_cause.then(|| cause(year, members)).transpose()?;
        undated.extend(year.number.filter(|_| matches!(cause, Some(Cause::Undated))));
        unclaimed.extend(year.number.filter(|_| matches!(cause, Some(Cause::Unclaimed))));
        for (index, years) in all.iter_mut().enumerate() {
            let flood = match cause {
                Some(Cause::Population(own)) if own == index => year.flood,
                Some(Cause::Population(_)) | None => of_others(year.flood),
                Some(_) => Flood::Unknown,
            };
            years.push(with_flood(year, flood));
        }
    }
    match (undated.is_empty(), unclaimed.is_empty()) {
        (false, _) => Err(RecordError::PopulationsNeedDates { years: undated }),
        (_, false) => Err(RecordError::FloodsWithoutPopulation { years: unclaimed }),
        _ => Ok(all),
    }
}

/// A population's own years, and what the station's say of it in the others.
fn with_own(own: &Record, of_station: Vec<Year>) -> Vec<Year> {
    let mut years = own.years.clone();
    for year in of_station {
        let is_hidden =
            matches!(year.left_out, Some(Omission::Withheld | Omission::Excluded { .. }));
        match years.iter_mut().find(|held| held.number == year.number) {
            Some(held) if is_hidden => held.left_out = year.left_out,
            Some(_) => {}
            None if year.number.is_some_and(|number| own.covers(number)) => years.push(year),
            None => years.push(with_flood(&year, Flood::Unknown)),
        }
    }
    years
}

impl Record {
    /// Each population's record, without the quiet years and the listed floods.
    pub fn parted(&self, members: &[Members]) -> Result<Vec<Self>, RecordError> {
        let is_dated = |one: &Members| !matches!(one, Members::Own(own) if !own.is_dated());
        if !self.is_dated() || !members.iter().all(is_dated) {
            return Err(RecordError::PopulationsNeedYears);
        }
        let listed = members
            .iter()
            .flat_map(|one| if let Members::Years(years) = one { &years[..] } else { &[] });
        if let Some(&year) = listed
            .clone()
            .find(|&&year| self.year(year).is_none_or(|year| year.origin == Origin::Quiet))
        {
            return Err(RecordError::NoSuchFloodYear { year });
        }
        let mut record = self.clone();
        record.years.retain(|year| matches!(year.origin, Origin::Gauged | Origin::Historic));
        let are_seasons =
            members.iter().all(|one| matches!(one, Members::Months(_) | Members::Rest));
        let all = match self.series(None).filter(|series| are_seasons && !series.is_list) {
            Some(series) => seasons(&record, &series, members)?,
            None => by_cause(&record, members)?,
        };
        let of_one = |(years, one): (Vec<Year>, &Members)| {
            let years = if let Members::Own(own) = one { with_own(own, years) } else { years };
            Self::new(years).with_cubic_foot_per_second(self.cubic_foot_per_second)
        };
        Ok(all.into_iter().zip(members).map(of_one).collect())
    }

    /// With years of which nothing is known, so that they cannot pass for quiet ones.
    pub fn with_unknown(mut self, numbers: &[i32]) -> Self {
        let new = numbers.iter().filter(|&&number| self.year(number).is_none());
        let unknown = |&number: &i32| {
            with_flood(&Year::new(Some(number), Flood::Unknown, Origin::Gauged), Flood::Unknown)
        };
        self.years.extend(Vec::from_iter(new.map(unknown)));
        self.years.sort_by_key(|year| year.number);
        self
    }
}
