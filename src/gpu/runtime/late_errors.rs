//! The errors that a browser reports only after the call that caused them has returned.
//!
//! By then an invalid buffer or pipeline is in use, and the results of all work with it are wrong. So the
//! first such error stays, and its owner must be made anew. A native device answers at once, and never
//! has one.

use std::collections::BTreeSet;
use std::future::poll_fn;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Poll, Waker};

#[derive(Clone, Default)]
pub(super) struct LateErrors(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    /// How many answers have been expected, and the numbers of those that have not come.
    expected: u64,
    open: BTreeSet<u64>,
    /// The cause in the earliest answer that has one, with that answer's number.
    first: Option<(u64, String)>,
    /// Whether a caller has been given a cause.
    is_told: bool,
    waiting: Vec<Waker>,
}

impl LateErrors {
    /// Has the browser's event loop await `answer`, which is the cause of an error or `None`.
    #[cfg(target_arch = "wasm32")]
    pub fn expect(&self, answer: impl Future<Output = Option<String>> + 'static) {
        let (this, mut state) = (self.clone(), self.state());
        let number = state.expected;
        state.expected += 1;
        state.open.insert(number);
        wasm_bindgen_futures::spawn_local(async move {
            let found = answer.await.map(|cause| (number, cause));
            let mut state = this.state();
            state.first = [state.first.take(), found].into_iter().flatten().min();
            state.open.remove(&number);
            let waiting = std::mem::take(&mut state.waiting);
            drop(state);
            waiting.into_iter().for_each(Waker::wake);
        });
    }

    pub fn has_any(&self) -> bool {
        self.state().first.is_some()
    }

    /// The cause of the first error that has come, to be given to the caller.
    pub fn tell(&self) -> Option<String> {
        let mut state = self.state();
        state.is_told = state.first.is_some();
        state.first.as_ref().map(|(_, cause)| cause.clone())
    }

    pub fn is_told(&self) -> bool {
        self.state().is_told
    }

    /// Ready once all answers that are expected at its first poll have come.
    pub async fn answered(&self) {
        let end = self.state().expected;
        poll_fn(|context| {
            let mut state = self.state();
            if state.open.first().is_none_or(|&number| number >= end) {
                return Poll::Ready(());
            }
            state.waiting.push(context.waker().clone());
            Poll::Pending
        })
        .await;
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
