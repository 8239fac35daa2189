//! Pools: machines that share jobs, such as satellites and images, or cranes and containers.
//!
//! In a pool, any two jobs that one machine does are at least `gap` steps apart. That is all that
//! [projection across steps](crate::contribution::timetable) needs in order to count.
//!
//! | module | job |
//! |---|---|
//! | [`jobs`] | what has to be achieved, and which atoms imply that it has been |
//! | [`machines`] | proposes whose work each operator is |
//! | [`distance`] | proves how many steps must pass after a job |
//! | [`selection`] | picks the jobs that are so far apart, and the pools that are worth counting |

mod distance;
mod jobs;
mod machines;
mod selection;

pub(crate) use jobs::{JobId, Jobs};

use super::graph::Graph;
use super::landmarks::Landmarks;
use crate::contribution::timetable::Machine;
use crate::control::{Control, Stop};
use crate::index::{IdVec, Lists, index_type};
use crate::planning::ground::{AtomId, Level, NEVER, OpId};
use crate::planning::pddl::model::ObjectId;
use crate::planning::tuning::PoolTuning;

index_type!(pub(crate) struct ModeId);

/// A way to do a job: on one machine.
#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub job: JobId,
    pub machine: Machine,
    pub ops: Vec<OpId>,
    /// The first step that one of them can be in.
    pub earliest: Level,
}

#[derive(Clone, Debug)]
pub(crate) struct Pool {
    /// [`NEVER`] if a machine can do only one of the jobs.
    pub gap: Level,
    /// The object that a machine is, if any.
    pub machines: IdVec<Machine, Option<ObjectId>>,
    /// Those of one job stand together, and have all its operators.
    pub modes: IdVec<ModeId, Mode>,
    /// An atom is false after the step of each of these modes, and for all but the last of so many
    /// further steps.
    pub delays: Lists<AtomId, (ModeId, Level)>,
}

impl Pool {
    /// Each job, with its modes.
    pub fn jobs(&self) -> impl Iterator<Item = (JobId, impl Iterator<Item = ModeId> + Clone)> {
        let mut ids = self.modes.ids();
        self.modes.as_slice().chunk_by(|one, other| one.job == other.job).map(move |modes| {
            let own = ids.clone().take(modes.len());
            ids.nth(modes.len() - 1);
            (modes[0].job, own)
        })
    }
}

#[derive(Default)]
pub(crate) struct Pools {
    pub jobs: Jobs,
    /// The busiest first.
    pub list: Vec<Pool>,
}

impl Pools {
    /// `graph` must be at its fixed point, and admit the goal.
    pub fn find(
        graph: &Graph,
        landmarks: &Landmarks,
        tuning: PoolTuning,
        control: &Control,
    ) -> Result<Self, Stop> {
        let jobs = Jobs::find(graph, landmarks, tuning, control)?;
        let list = selection::busiest_pools(graph, &jobs, tuning, control)?;
        Ok(Self { jobs, list })
    }
}

/// A level above `too_few` that `fits`, right after one that does not; [`NEVER`] if none fits.
/// At the last level, every window is long enough for all the jobs.
pub(crate) fn first_level_that(mut too_few: Level, mut fits: impl FnMut(Level) -> bool) -> Level {
    let mut stride: Level = 1;
    while too_few + stride == NEVER || !fits(too_few + stride) {
        if stride == 1 && !fits(NEVER - 1) {
            return NEVER;
        }
        (too_few, stride) = (too_few + stride, 2 * stride);
    }
    while stride > 1 {
        stride /= 2;
        if !fits(too_few + stride) {
            too_few += stride;
        }
    }
    too_few + 1
}
