//! Spreading a stream of jobs over threads, with the results in their order.

use std::collections::VecDeque;

use parking_lot::{Condvar, Mutex};

/// How far each thread may run ahead of a slow job. It bounds the memory.
const LEAD: usize = 128;

struct Output<R, W, E> {
    write: W,
    written: usize,
    /// The results from number `written` on, with holes for those still being worked on.
    waiting: VecDeque<Option<R>>,
    error: Option<E>,
    is_stopped: bool,
}

/// Calls `write` with the `work` of each job, in order, until the first error.
///
/// Every thread reads, works and writes in turn. So one's reading or writing overlaps the others'
/// work, and with one thread there is no second.
pub fn map_in_order<J, R: Send, E: Send>(
    threads: usize,
    jobs: impl Iterator<Item = J> + Send,
    work: impl Fn(J) -> R + Sync,
    write: impl FnMut(R) -> Result<(), E> + Send,
) -> Result<(), E> {
    let jobs = Mutex::new(jobs.fuse().enumerate());
    let output =
        Mutex::new(Output { write, written: 0, waiting: VecDeque::new(), error: None, is_stopped: false });
    let progress = Condvar::new();
    let take_turns = || {
        loop {
            let Some((number, job)) = jobs.lock().next() else { return };
            let result = work(job);
            let mut output = output.lock();
            output.deliver(number, result);
            progress.notify_all();
            progress.wait_while(&mut output, |output| {
                !output.is_stopped && output.waiting.len() > LEAD * threads
            });
            if output.is_stopped {
                return;
            }
        }
    };
    let run = || {
        // The others would wait for ever for the result of a thread that panicked.
        if let Err(payload) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(take_turns)) {
            output.lock().is_stopped = true;
            progress.notify_all();
            std::panic::resume_unwind(payload);
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            scope.spawn(run);
        }
        run();
    });
    output.into_inner().error.map_or(Ok(()), Err)
}

impl<R, W: FnMut(R) -> Result<(), E>, E> Output<R, W, E> {
    fn deliver(&mut self, number: usize, result: R) {
        let place = number - self.written;
        self.waiting.resize_with(self.waiting.len().max(place + 1), || None);
        self.waiting[place] = Some(result);
        while !self.is_stopped
            && let Some(result) = self.waiting.front_mut().and_then(Option::take)
        {
            self.waiting.pop_front();
            self.written += 1;
            self.error = (self.write)(result).err();
            self.is_stopped = self.error.is_some();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn results_keep_their_order_and_a_slow_job_holds_the_reader_back() {
        let (read, mut written) = (AtomicUsize::new(0), 0);
        let jobs = (0..5000).inspect(|_| _ = read.fetch_add(1, Ordering::SeqCst));
        let work = |job: usize| {
            if job.is_multiple_of(2000) {
                std::thread::sleep(std::time::Duration::from_millis(30));
            }
            job
        };
        let write = |result| {
            assert_eq!(result, written);
            written += 1;
            assert!(read.load(Ordering::SeqCst) <= written + 3 * (LEAD + 2));
            Ok::<_, ()>(())
        };
        map_in_order(3, jobs, work, write).unwrap();
        assert_eq!(written, 5000);
    }

    #[test]
    fn an_error_ends_an_endless_stream() {
        assert_eq!(map_in_order(3, 0.., |job| job, |job| if job < 99 { Ok(()) } else { Err(job) }), Err(99));
    }

    #[test]
    fn so_does_a_panic() {
        let run = || map_in_order(3, 0.., |job| assert_ne!(job, 99), Ok::<_, ()>);
        assert!(std::panic::catch_unwind(run).is_err());
    }
}
