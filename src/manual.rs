//! The manual: recipes, guides for those who come from elsewhere, limits and design.

// The first definition of a link counts, so these take the place of the pages' links to files.
macro_rules! links {
    () => {
        "[errors]: crate::manual::errors\n[limits]: crate::manual::limits\n\
         [loops]: crate::manual::loops\n[pipelines]: crate::manual::pipelines\n"
    };
}

#[doc = links!()]
#[doc = include_str!("../docs/recipes.md")]
pub mod recipes {}

#[doc = include_str!("../docs/pipelines.md")]
pub mod pipelines {}

#[doc = include_str!("../docs/loops.md")]
pub mod loops {}

#[doc = include_str!("../docs/errors.md")]
pub mod errors {}

#[doc = links!()]
#[doc = include_str!("../docs/from-futures.md")]
pub mod from_futures {}

#[doc = include_str!("../docs/from-java.md")]
pub mod from_java {}

#[doc = include_str!("../docs/own-kind.md")]
pub mod own_kind {}

#[doc = links!()]
#[doc = include_str!("../docs/limits.md")]
pub mod limits {}

#[doc = "[results]: crate::manual::results\n"]
#[doc = include_str!("../docs/performance.md")]
// rustdoc does not copy pictures, so the page's own are hidden and follow as inline SVG.
#[doc = "<style>img[src$='.svg'] { display: none }</style>\n\n## The grid as a picture\n"]
#[doc = include_str!("../docs/grid.svg")]
#[doc = "\n\n## Whole jobs as a picture\n"]
#[doc = include_str!("../docs/jobs.svg")]
pub mod performance {}

#[doc = "[performance]: crate::manual::performance\n"]
#[doc = include_str!("../docs/results.md")]
pub mod results {}

#[doc = include_str!("../docs/design.md")]
pub mod design {}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
