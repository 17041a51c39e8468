//! The texts that a thread has made lately. Most of a station's labels are those of the station before,
//! and finding one takes a fifth of the time of making it.

use foldhash::fast::RandomState;
use minijinja::Value;
use minijinja::value::Serde;
use serde::Serialize;
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};

/// The texts of about twenty stations. All are forgotten when there are more.
const MOST_TEXTS: usize = 4096;
/// Longer facts, in bytes, hardly ever come again.
const LONGEST_FACTS: usize = 512;

thread_local! {
    static TEXTS: RefCell<HashMap<Vec<u8>, String, RandomState>> = RefCell::default();
}

/// Sets the texts of one catalogue apart from those of all others.
#[derive(Clone, Copy)]
pub struct Recent(u64);

/// A number or a name that an entry is filled in with.
pub trait Fact {
    fn value(&self) -> Value;
    fn write_json(&self, bytes: &mut Vec<u8>) -> serde_json::Result<()>;
}

impl<T: Serialize> Fact for T {
    fn value(&self) -> Value {
        Serde(self).into()
    }

    fn write_json(&self, bytes: &mut Vec<u8>) -> serde_json::Result<()> {
        serde_json::to_writer(bytes, self)
    }
}

pub type Facts<'a> = &'a [(&'static str, &'a dyn Fact)];

impl Recent {
    pub fn new() -> Self {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        Self(COUNT.fetch_add(1, Ordering::Relaxed))
    }

    /// Bytes that no other entry or facts give. None if there are no such bytes, or too many.
    fn name(self, key: &str, facts: Facts) -> Option<Vec<u8>> {
        let mut name = Vec::with_capacity(LONGEST_FACTS / 4);
        name.extend(self.0.to_le_bytes());
        name.extend(key.as_bytes());
        for (label, fact) in facts {
            name.push(b'\n');
            name.extend(label.as_bytes());
            name.push(b'=');
            fact.write_json(&mut name).ok()?;
        }
        // In JSON an infinite number is null, like a missing one.
        let is_distinct = !name.windows(4).any(|bytes| bytes == b"null");
        (name.len() <= LONGEST_FACTS && is_distinct).then_some(name)
    }

    /// The text that `make` gives, or gave, for an entry with these facts.
    pub fn text(self, key: &str, facts: Facts, make: impl FnOnce() -> String) -> String {
        let Some(name) = self.name(key, facts) else { return make() };
        TEXTS.with_borrow(|texts| texts.get(&name).cloned()).unwrap_or_else(|| {
            let text = make();
            TEXTS.with_borrow_mut(|texts| {
                if texts.len() == MOST_TEXTS {
                    texts.clear();
                }
                texts.insert(name, text.clone());
            });
            text
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_comes_back_only_for_the_same_catalogue_entry_and_facts() {
        let all: [Facts; 8] = [
            &[("a", &1)],
            &[("a", &1.0)],
            &[("a", &"1")],
            &[("b", &1)],
            &[("a", &1), ("b", &1)],
            &[("a", &["x", "y"])],
            &[("a", &f64::INFINITY)],
            &[("a", &None::<f64>)],
        ];
        for (number, recent) in [Recent::new(), Recent::new()].into_iter().enumerate() {
            for key in ["one", "other"] {
                for (index, facts) in all.iter().enumerate() {
                    let text = format!("{number} {key} {index}");
                    assert_eq!(recent.text(key, facts, || text.clone()), text);
                }
                assert_eq!(recent.text(key, all[0], String::new), format!("{number} {key} 0"));
            }
        }
    }
}
