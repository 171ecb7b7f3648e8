//! The table's memory, and the counts of references that keep it alive.

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error};
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ptr::{self, NonNull};

use super::BLOCK_LEN;
use super::task_cell::TaskCell;
use crate::bit_set::BitSet;
use crate::sync::Ordering::{Acquire, Relaxed, Release};
use crate::sync::{AtomicBool, AtomicPtr, AtomicUsize, UnsafeCell, fence};

/// One bit of each word stands for one input.
#[repr(C, align(64))]
pub(super) struct Block {
    /// Wakes from outside that the poller has yet to collect.
    pub(super) woken: AtomicUsize,
    /// The next block on the stack. In the root, which is never pushed, it is the top of the stack.
    pub(super) next: AtomicPtr<Block>,
    pub(super) refs: AtomicUsize,
    /// How many of `refs` are the table's, which is 0 once it has let go of the block.
    pub(super) held: AtomicUsize,
    pub(super) due: AtomicUsize,
    pub(super) header: NonNull<Header>,
    /// The root is number 0.
    pub(super) number: usize,
    /// A due input needs no new entry in the ledger. That is always so in the root.
    pub(super) is_listed: AtomicBool,
    /// In the root: how far the allocation begins before it.
    padding: u8,
}

const _: () = assert!(BLOCK_LEN <= align_of::<Block>());

/// The blocks that the table was made with follow this in its allocation.
#[repr(C)]
pub(super) struct Header {
    pub(super) root: Block,
    pub(super) task: TaskCell,
    pub(super) armed: AtomicBool,
    pub(super) inline_blocks: u32,
    /// How many messengers are through with `task`.
    pub(super) returned: AtomicUsize,
    pub(super) ledger: UnsafeCell<Ledger>,
}

/// What only the poller knows. The root is in none of these.
#[derive(Default)]
pub(super) struct Ledger {
    /// How many messengers were sent for the wakes that have been collected.
    pub(super) sent: usize,
    /// At least the blocks with a due input.
    pub(super) listed: BitSet,
    /// The blocks after the inline ones, each in an allocation of its own.
    pub(super) grown: Vec<Option<NonNull<Block>>>,
}

impl Block {
    fn new(header: NonNull<Header>, number: usize) -> Self {
        Self {
            woken: AtomicUsize::new(0),
            next: AtomicPtr::new(ptr::null_mut()),
            refs: AtomicUsize::new(1),
            held: AtomicUsize::new(1),
            due: AtomicUsize::new(0),
            header,
            number,
            is_listed: AtomicBool::new(number == 0),
            padding: 0,
        }
    }
}

/// The allocation is aligned by hand, as common allocators are several times slower at it.
fn layout(inline_blocks: usize) -> Layout {
    let slack = align_of::<Block>() - align_of::<usize>();
    let size = Layout::array::<Block>(inline_blocks).and_then(|blocks| {
        Layout::from_size_align(size_of::<Header>() + blocks.size() + slack, align_of::<usize>())
    });
    size.expect("too many inputs for the address space")
}

/// Makes a header with blocks for `len` inputs. The caller holds one reference to each block.
pub(super) fn allocate(len: usize) -> NonNull<Header> {
    let spare = if len <= BLOCK_LEN { spare::take() } else { None };
    spare.unwrap_or_else(|| allocate_anew(len))
}

#[inline(never)]
fn allocate_anew(len: usize) -> NonNull<Header> {
    let inline_blocks = len.saturating_sub(1) / BLOCK_LEN;
    let mut ledger = Ledger::default();
    ledger.listed.reserve(inline_blocks);
    let count = u32::try_from(inline_blocks).expect("too many inputs");
    let layout = layout(inline_blocks);
    // SAFETY: LIVE. The layout is not empty, and has room for the padding, the header and the blocks.
    unsafe {
        let memory = NonNull::new(alloc(layout)).unwrap_or_else(|| handle_alloc_error(layout));
        let padding = memory.addr().get().wrapping_neg() % align_of::<Block>();
        let header = memory.add(padding).cast::<Header>();
        header.write(Header {
            root: Block {
                padding: padding as u8,
                refs: AtomicUsize::new(1 + inline_blocks),
                ..Block::new(header, 0)
            },
            task: TaskCell::new(),
            armed: AtomicBool::new(false),
            inline_blocks: count,
            returned: AtomicUsize::new(0),
            ledger: UnsafeCell::new(ledger),
        });
        for number in 1..=inline_blocks {
            inline_block(header, number).write(Block::new(header, number));
        }
        header
    }
}

/// # Safety
///
/// `header` is live, and `number` is from 1 to its `inline_blocks`.
pub(super) unsafe fn inline_block(header: NonNull<Header>, number: usize) -> NonNull<Block> {
    // SAFETY: LIVE. The caller's promise keeps the offset inside the allocation.
    unsafe { header.add(1).cast::<Block>().add(number - 1) }
}

/// Makes a block in an allocation of its own. The caller holds one reference to it.
///
/// # Safety
///
/// `header` is live, and `number` is above its `inline_blocks`.
pub(super) unsafe fn allocate_block(header: NonNull<Header>, number: usize) -> NonNull<Block> {
    // SAFETY: LIVE, by the caller's promise.
    unsafe { header.as_ref() }.root.refs.fetch_add(1, Relaxed);
    NonNull::from(Box::leak(Box::new(Block::new(header, number))))
}

/// One count of a block's `refs`.
pub(super) struct Reference(pub(super) NonNull<Block>);

impl Reference {
    #[inline(never)]
    fn free(&mut self) {
        fence(Acquire);
        // SAFETY: LIVE. This was the last reference to the block, and the block holds one to the
        // root. A grown block came from `Box::leak`, and the header from `alloc` with this layout.
        unsafe {
            let Block { header, number, padding, .. } = *self.0.as_ptr();
            let inline_blocks = header.as_ref().inline_blocks as usize;
            if number == 0 {
                // The task's waker may panic as it is dropped, so that comes last.
                let contents = header.read();
                dealloc(header.cast::<u8>().sub(padding.into()).as_ptr(), layout(inline_blocks));
                return drop(contents);
            }
            if number > inline_blocks {
                drop(Box::from_raw(self.0.as_ptr()));
            }
            drop(Self(header.cast()));
        }
    }
}

impl Drop for Reference {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: LIVE. Only the count is borrowed, since another thread may free the rest at once.
        if unsafe { &(*self.0.as_ptr()).refs }.fetch_sub(1, Release) == 1 {
            self.free();
        }
    }
}

/// Keeps a header for this thread's next table, or frees it.
///
/// # Safety
///
/// The caller gives up the only references. The table has no waker, and has only ever had its root.
#[inline]
pub(super) unsafe fn recycle(pointer: NonNull<Header>) {
    // SAFETY: LIVE and POLLER. Nothing else can reach the header.
    unsafe {
        let header = pointer.as_ref();
        for word in [&header.root.woken, &header.root.due, &header.returned] {
            word.store(0, Relaxed);
        }
        header.root.refs.store(1, Relaxed);
        header.root.held.store(1, Relaxed);
        header.armed.store(false, Relaxed);
        header.ledger.with_mut(|ledger| (*ledger).sent = 0);
    }
    spare::put(Reference(pointer.cast()));
}

/// One header for each thread, which spares a short join an allocation.
#[cfg(feature = "std")]
mod spare {
    use core::cell::Cell;
    use core::mem::ManuallyDrop;
    use core::ptr::NonNull;

    use super::{Header, Reference};

    crate::sync::thread_local! {
        static SPARE: Cell<Option<Reference>> = const { Cell::new(None) };
    }

    pub(super) fn take() -> Option<NonNull<Header>> {
        SPARE.try_with(Cell::take).ok()?.map(|root| ManuallyDrop::new(root).0.cast())
    }

    /// On a thread that is ending, the closure is dropped unrun, and the header with it.
    #[inline]
    pub(super) fn put(root: Reference) {
        let _ = SPARE.try_with(|spare| spare.set(Some(root)));
    }
}

#[cfg(not(feature = "std"))]
mod spare {
    pub(super) fn take() -> Option<core::ptr::NonNull<super::Header>> {
        None
    }

    pub(super) fn put(_: super::Reference) {}
}
