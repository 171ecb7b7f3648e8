//! A job, and how every contender did at it.

use crate::contender::Contender;
use crate::draws::Latencies;
use crate::plan::Plan;
use crate::world::Outcome;

pub struct Job {
    pub name: &'static str,
    pub plan: Plan,
    pub ideal_ms: u64,
    /// The most items that conjoin's stages may hold, by their documentation.
    pub allowance: usize,
    /// conjoin is the first.
    pub contenders: Vec<Contender>,
}

pub struct Entry {
    pub name: &'static str,
    pub lines: usize,
    pub outcome: Outcome,
}

impl Entry {
    /// Whether it is more than 2% faster.
    pub fn beats(&self, other: &Self) -> bool {
        self.outcome.ms * 102 < other.outcome.ms * 100
    }
}

pub struct Row {
    pub name: String,
    pub ideal_ms: u64,
    pub ours: Entry,
    pub peers: Vec<Entry>,
}

impl Row {
    pub fn measure(job: &Job, latencies: Latencies) -> Self {
        let name = format!("{}, {latencies}", job.name);
        let enter = |contender: &Contender, allowance| {
            let outcome = contender.run_within(&job.plan, allowance);
            assert!(outcome.ms >= job.ideal_ms, "{name}: {} beat the ideal", contender.name);
            Entry { name: contender.name, lines: contender.lines, outcome }
        };
        let ours = enter(&job.contenders[0], job.allowance);
        assert!(ours.outcome.held <= job.allowance, "{name}: conjoin held {}", ours.outcome.held);

        let mut peers = vec![];
        for peer in &job.contenders[1..] {
            let [frugal, roomy] = [ours.outcome.held, job.allowance].map(|most| enter(peer, most));
            let gains = roomy.beats(&frugal);
            peers.push(frugal);
            peers.extend(gains.then_some(roomy));
        }
        Self { name, ideal_ms: job.ideal_ms, ours, peers }
    }

    /// The fastest peer that held no more than conjoin. Of equals, it is the shortest.
    pub fn rival(&self) -> Option<&Entry> {
        let frugal = self.peers.iter().filter(|peer| peer.outcome.held <= self.ours.outcome.held);
        frugal.min_by_key(|peer| (peer.outcome.ms, peer.lines))
    }
}
