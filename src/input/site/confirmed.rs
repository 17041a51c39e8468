//! The floods that a study vouches for, so that no check takes them for a misreading.

use super::{Site, SiteError};
use crate::engine::diagnostic::Diagnostic;
use crate::input::data::{Confirmation, Label, Maxima};

fn is_for(confirmation: &Confirmation, id: &str, id_in_file: Option<&str>) -> bool {
    let names =
        |label: &Label| [Some(id), id_in_file].into_iter().flatten().any(|id| label.matches(id));
    confirmation.station.as_ref().is_none_or(names)
}

fn confirm(maxima: &mut Maxima, years: &[i32]) {
    maxima.record.confirm(years);
    maxima.diagnostics.retain(|diagnostic| match diagnostic {
        Diagnostic::GapCode { years: of_code, .. } => {
            of_code.is_empty() || !of_code.iter().all(|year| years.contains(year))
        }
        _ => true,
    });
}

/// Marks a station's confirmed floods, and notes them with its source.
pub fn apply(site: &mut Site) {
    let Ok(maxima) = &mut site.maxima else { return };
    let applies = |confirmation: &&Confirmation| {
        is_for(confirmation, &site.id, site.source.station.as_deref())
            && maxima.record.years().iter().any(|year| year.number == Some(confirmation.year))
    };
    site.source.confirmed = site.plan.data.confirmed.iter().filter(applies).cloned().collect();
    confirm(maxima, &Vec::from_iter(site.source.confirmed.iter().map(|flood| flood.year)));
}

/// A confirmation that fits none of a table's stations: most likely a slip.
pub fn idle(sites: &[Site]) -> Option<SiteError> {
    // A file that cannot be read has its own error.
    let may_use = |site: &Site, confirmation: &Confirmation| match site.maxima {
        Ok(_) => site.source.confirmed.contains(confirmation),
        Err(_) => {
            is_for(confirmation, &site.id, site.source.station.as_deref()) || sites.len() == 1
        }
    };
    let mut all = sites.first()?.plan.data.confirmed.iter();
    let idle = all.find(|confirmation| !sites.iter().any(|site| may_use(site, confirmation)))?;
    let station = idle.station.as_ref().map(|label| label.0.clone());
    Some(SiteError::NothingToConfirm { year: idle.year, station })
}
