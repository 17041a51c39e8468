//! Nested quadrature over a model's axes.
//!
//! Along each axis the rule walks outward from where the mass last was, until the mass has died out.
//! It then measures its own spacing against the mass it met, and repeats the line if that was too
//! coarse. So every line centres and scales itself, and no range or grid is ever given.

use super::conditional::Conditional;
use super::layout::{Layout, MOST_AXES};
use super::line::{Cursor, Masses, Rule};
use super::offset::OffsetRule;
use crate::engine::family::Form;
use crate::engine::numeric::lattice::{GOLDEN_RATIO, thinned_from};
use crate::engine::numeric::simd::{self, vectorised};
use crate::engine::record::evidence::Evidence;

pub type Cursors = [Cursor; MOST_AXES];

/// One point on all axes.
#[derive(Clone, Copy)]
pub struct Node {
    /// The log mass during the integration, and the posterior probability after it.
    pub weight: f64,
    pub form: Form,
    pub offset: Conditional,
    pub t: [f64; MOST_AXES],
    /// The log of the node's cell width on each axis.
    pub ln_cell: [f64; MOST_AXES],
    /// The end of its run in [`Grid::offset_points`].
    pub points_end: usize,
}

/// A point of a node's trapezoid rule.
#[derive(Clone, Copy)]
pub struct OffsetPoint {
    pub offset: f64,
    /// Its share of the node's weight.
    pub share: f64,
}

pub struct Grid {
    pub ln_marginal: f64,
    /// A y within the support of every node.
    pub centre: f64,
    pub nodes: Vec<Node>,
    /// Whether the offset has a closed form.
    pub is_closed: bool,
    /// Those of the nodes that took a trapezoid rule, until the grid is packed.
    pub offset_points: Vec<OffsetPoint>,
    /// Where a finer grid should start.
    pub cursors: Cursors,
    /// The step that the outermost axis was walked with, which its cursor may since have changed.
    pub outer_step: f64,
}

impl Grid {
    /// Replaces the nodes that are lighter than this by a systematic sample that carries their weight.
    pub fn pool_below(&mut self, least: f64) {
        let places: Vec<usize> = (0..self.nodes.len()).collect();
        let start = (places.len() as f64 * GOLDEN_RATIO).fract();
        let kept = thinned_from(start, &places, |&k| self.nodes[k].weight, least);
        let total: f64 = kept.iter().map(|(weight, _)| weight).sum();
        let (mut nodes, mut points) = (Vec::with_capacity(kept.len()), Vec::new());
        for (weight, &k) in kept {
            let first = k.checked_sub(1).map_or(0, |before| self.nodes[before].points_end);
            points.extend(&self.offset_points[first..self.nodes[k].points_end]);
            nodes.push(Node { weight: weight / total, points_end: points.len(), ..self.nodes[k] });
        }
        (self.nodes, self.offset_points) = (nodes, points);
    }
}

/// The mass did not die out, or no parameters can give the evidence.
pub struct NoPosterior;

/// The most nodes that one walk may take before its step is widened.
const LONGEST_WALK: i32 = 300;
/// The factor by which the step of such a walk grows.
const WIDENING: f64 = 3.0;
/// An open axis is a logarithm. Mass that outlasts a walk at this step spans more than all
/// floating-point numbers, so the posterior is improper.
const LARGEST_STEP: f64 = 6.0;
/// The most nodes in all, which keeps a model without a posterior from running for long.
const MOST_WORK: usize = 12_000_000;
/// A line is repeated with a new step this often at most; the last rule then stands.
const MOST_REPEATS: usize = 12;
/// A bounded axis has at least this many nodes per unit of spacing, so that no peak falls between them.
const FEWEST_NODES: f64 = 5.0;
/// A line whose peak is this far above the floor, in log mass, was walked to 3.5 sd on each side.
/// That is enough to measure the spacing on all of it, and not at its top alone.
const WHOLE_LINE_HEIGHT: f64 = 6.0;
/// Such a line stands if its spacing is at most this many times the one wanted.
const SPACING_SLACK: f64 = 1.25;
/// A lighter line stands up to this spacing in sd. The rule's error for a normal is then under a tenth.
const COARSEST_LIGHT_LINE: f64 = 2.5;
/// The peak of a normal lies at most h² / 8 in log mass above the best node at a spacing of h sd.
/// This is that eighth, rounded up.
const HIDDEN_PEAK: f64 = 0.13;
/// The least and greatest factor of one change of step, since a poor rule misjudges its own spacing.
const STEP_CHANGE: (f64, f64) = (0.3, 1.6);
/// The step on an open axis is at most this many times the spacing wanted: in a long flat tail, the
/// parameters still change on a scale of 1.
const LARGEST_OPEN_STEP: f64 = 1.5;
/// The offset's rule may stop this far short of the floor, in log mass: what it leaves out is far
/// from every level.
const OFFSET_SHORTFALL: f64 = 5.0;
/// An offset's points are kept down to this share of the floor, since many light ones add up.
const LIGHTEST_OFFSET: f64 = 0.03;

/// Integrates, given the chance of flow, at this spacing (in posterior sd) and down to `depth` below
/// the largest log mass.
pub fn integrate(
    layout: &Layout,
    evidence: &Evidence,
    chance_of_flow: f64,
    cursors: Cursors,
    spacing: f64,
    depth: f64,
) -> Result<Grid, NoPosterior> {
    let mut walker = Walker {
        layout,
        offsets: OffsetRule::new(layout, evidence, chance_of_flow),
        spacing,
        depth,
        cursors,
        first_cursors: cursors,
        last_step: 0.0,
        best: [f64::NEG_INFINITY; MOST_AXES + 1],
        t: [0.0; MOST_AXES],
        ln_cell: [0.0; MOST_AXES],
        masses: Default::default(),
        nodes: Vec::with_capacity(32 << (2 * layout.axes.len() + 1)),
        offset_points: Vec::new(),
        work: 0,
    };
    let ln_marginal = walker.descend(0, layout.origin, 0.0)?;
    if !ln_marginal.is_finite() {
        return Err(NoPosterior);
    }
    vectorised(
        #[inline(always)]
        || {
            for node in &mut walker.nodes {
                node.weight = simd::exp(node.weight - ln_marginal);
            }
        },
    );
    Ok(Grid {
        ln_marginal,
        centre: layout.extent.median,
        is_closed: walker.offsets.is_closed,
        nodes: walker.nodes,
        offset_points: walker.offset_points,
        cursors: walker.cursors,
        outer_step: walker.last_step,
    })
}

struct Walker<'a> {
    layout: &'a Layout,
    offsets: OffsetRule,
    spacing: f64,
    depth: f64,
    cursors: Cursors,
    first_cursors: Cursors,
    /// That of the line finished last.
    last_step: f64,
    /// The largest log mass yet under one node of each axis.
    best: [f64; MOST_AXES + 1],
    t: [f64; MOST_AXES],
    ln_cell: [f64; MOST_AXES],
    /// Each axis's buffer for its current line.
    masses: [Vec<(i32, f64)>; MOST_AXES],
    nodes: Vec<Node>,
    offset_points: Vec<OffsetPoint>,
    work: usize,
}

/// The state of one line while it is walked.
struct Line {
    axis: usize,
    rule: Rule,
    form: Form,
    ln_outer: f64,
    masses: Vec<(i32, f64)>,
    ln_best: f64,
    /// The inner axes' cursors at the best node.
    cursors: Cursors,
    too_long: bool,
}

impl Walker<'_> {
    /// The log mass under a point of the outer axes, whose own log weight is `ln_outer`.
    fn descend(&mut self, axis: usize, form: Form, ln_outer: f64) -> Result<f64, NoPosterior> {
        if axis == self.layout.axes.len() {
            self.leaf(form, ln_outer)
        } else {
            self.line(axis, form, ln_outer)
        }
    }

    fn leaf(&mut self, form: Form, ln_outer: f64) -> Result<f64, NoPosterior> {
        self.work += 1;
        if self.work > MOST_WORK {
            return Err(NoPosterior);
        }
        let ln_floor = self.best[self.layout.axes.len().saturating_sub(1)] - self.depth;
        let Some((ln_mass, offset)) =
            self.offsets.integrate(&form, ln_floor - ln_outer + OFFSET_SHORTFALL)
        else {
            return Ok(f64::NEG_INFINITY);
        };
        let weight = ln_mass + ln_outer;
        if weight > ln_floor {
            if !self.offsets.points().0.is_empty() {
                self.keep_offset_points(LIGHTEST_OFFSET * (ln_floor - weight).exp());
            }
            self.nodes.push(Node {
                weight,
                form,
                offset,
                t: self.t,
                ln_cell: self.ln_cell,
                points_end: self.offset_points.len(),
            });
        }
        Ok(weight)
    }

    /// Keeps the offset's points above `least`. With two or more axes every other one is enough: the
    /// small error of that alternates from node to node.
    fn keep_offset_points(&mut self, least: f64) {
        let stride = if self.layout.axes.len() >= 2 { 2 } else { 1 };
        let ((offsets, weights), first) = (self.offsets.points(), self.nodes.len() % stride);
        let inverse = weights[first..].iter().step_by(stride).sum::<f64>().recip();
        for k in (first..weights.len()).step_by(stride) {
            if weights[k] > least {
                self.offset_points
                    .push(OffsetPoint { offset: offsets[k], share: weights[k] * inverse });
            }
        }
    }

    fn line(&mut self, axis: usize, form: Form, ln_outer: f64) -> Result<f64, NoPosterior> {
        let (range, wanted) =
            (self.layout.axes[axis].range, self.spacing * self.layout.axes[axis].spacing);
        let (kept, best) = ((self.nodes.len(), self.offset_points.len()), self.best);
        let mut masses = std::mem::take(&mut self.masses[axis]);
        let (mut cursor, mut widenings) = (self.cursors[axis], 0);
        for attempt in 0.. {
            masses.clear();
            let rule = Rule::new(range, cursor, FEWEST_NODES / wanted);
            let mut line = Line {
                axis,
                rule,
                form,
                ln_outer,
                masses,
                ln_best: f64::NEG_INFINITY,
                cursors: self.cursors,
                too_long: false,
            };
            self.walk_line(&mut line, cursor.centre)?;
            masses = line.masses;
            self.cursors = line.cursors;
            let ln_total = if line.ln_best.is_finite() {
                let survey = vectorised(
                    #[inline(always)]
                    || Masses(&masses).survey(),
                );
                let ln_floor = self.best[axis] - self.depth;
                let is_whole = survey.ln_best > ln_floor + WHOLE_LINE_HEIGHT;
                let (coarseness, coarsest) = if is_whole {
                    (survey.coarseness, SPACING_SLACK * wanted)
                } else {
                    (survey.coarseness_at_top, COARSEST_LIGHT_LINE)
                };
                let is_negligible = survey.ln_best + HIDDEN_PEAK * coarseness.powi(2) < ln_floor;
                // A long flat tail can ask for a wider step than the top allows. Two grids then judge it.
                let is_resolved = is_negligible || coarseness < coarsest || widenings > 1;
                let is_last = attempt > MOST_REPEATS;
                let step = line.rule.step();
                cursor.centre = line.rule.point(survey.best).map_or(cursor.centre, |point| point.t);
                if line.too_long {
                    (cursor.step, widenings) = (WIDENING * step, widenings + 1);
                } else if is_whole || !is_resolved {
                    let change = (wanted / coarseness).clamp(STEP_CHANGE.0, STEP_CHANGE.1);
                    let largest =
                        if range.is_some() { f64::MAX } else { LARGEST_OPEN_STEP * wanted };
                    cursor.step = (step * change).min(largest);
                }
                if line.too_long && (is_last || cursor.step > LARGEST_STEP) {
                    return Err(NoPosterior);
                }
                (!line.too_long && (is_resolved || is_last)).then_some(survey.ln_total)
            } else {
                // The cursor may have strayed to where nothing can be computed.
                cursor = self.first_cursors[axis];
                (attempt > 0).then_some(f64::NEG_INFINITY)
            };
            if let Some(ln_total) = ln_total {
                (self.cursors[axis], self.masses[axis]) = (cursor, masses);
                self.last_step = line.rule.step();
                return Ok(ln_total);
            }
            self.nodes.truncate(kept.0);
            self.offset_points.truncate(kept.1);
            self.best = best;
        }
        Err(NoPosterior)
    }

    /// Walks both ways from `centre`. The outermost axis also looks in from its bounds, where a second
    /// mode can hide behind a deep valley, as it does at a smallest value that is tied many times.
    fn walk_line(&mut self, line: &mut Line, centre: f64) -> Result<(), NoPosterior> {
        let start = line.rule.index_near(centre);
        let at_start = self.visit(line, start)?.unwrap_or(f64::NEG_INFINITY);
        let inner = self.cursors;
        let left = self.walk(line, start, -1, at_start, i32::MIN)?;
        line.masses.reverse();
        self.cursors = inner;
        let right = self.walk(line, start, 1, at_start, i32::MAX)?;
        if let Some([first, last]) = line.rule.ends().filter(|_| line.axis == 0) {
            self.walk(line, last + 1, -1, f64::INFINITY, right)?;
            self.cursors = line.cursors;
            self.walk(line, first - 1, 1, f64::INFINITY, left)?;
            line.masses.sort_unstable_by_key(|&(index, _)| index);
        }
        Ok(())
    }

    /// Visits the nodes after `from` and short of `stop` until the mass is low and falling.
    /// Returns the last index visited.
    fn walk(
        &mut self,
        line: &mut Line,
        from: i32,
        direction: i32,
        mut before: f64,
        stop: i32,
    ) -> Result<i32, NoPosterior> {
        let mut index = from;
        while index + direction != stop {
            let Some(ln_mass) = self.visit(line, index + direction)? else { break };
            index += direction;
            // The next node is not visited if the same fall again would take it below the floor.
            let next = if before.is_finite() { 2.0 * ln_mass - before } else { ln_mass };
            if ln_mass == f64::NEG_INFINITY
                || (ln_mass <= before && next < self.best[line.axis] - self.depth)
            {
                break;
            }
            if (index - from).abs() > LONGEST_WALK && line.rule.ends().is_none() {
                line.too_long = true;
                break;
            }
            before = ln_mass;
        }
        Ok(index)
    }

    fn visit(&mut self, line: &mut Line, index: i32) -> Result<Option<f64>, NoPosterior> {
        let Some(point) = line.rule.point(index) else { return Ok(None) };
        (self.t[line.axis], self.ln_cell[line.axis]) = (point.t, point.ln_weight);
        let form = self.layout.place(line.axis, point.t, line.form);
        let ln_mass = self.descend(line.axis + 1, form, line.ln_outer + point.ln_weight)?;
        line.masses.push((index, ln_mass));
        if ln_mass > line.ln_best {
            (line.ln_best, line.cursors) = (ln_mass, self.cursors);
            self.best[line.axis] = self.best[line.axis].max(ln_mass);
        }
        Ok(Some(ln_mass))
    }
}
