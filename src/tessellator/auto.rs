//! How `Backend::Auto` weighs a GPU against the CPU for one job: by measured rates where it has
//! some that apply, and else by the estimate.

use wgpu::{AdapterInfo, DeviceType};

use crate::options::Rates;
use crate::plan::Cost;
use crate::plan::forecast::Forecast;

/// What decided between the back ends for a job.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Choice<'a> {
    /// There was nothing to decide: the options name a back end, the job has a view, or it is a
    /// blocking call in a browser.
    Fixed,
    /// An estimate from the job's size, by constants that were not measured on this machine.
    Estimate,
    /// These measured rates.
    Measured(&'a Rates),
    /// There are rates, but a GPU's `f32` cannot do the job without the host subdividing it first.
    /// Rates do not cover that, so the CPU took it.
    Precision,
}

/// A [`Choice`] that names its rates by their index.
#[derive(Debug, Clone, Copy, Default)]
enum Basis {
    #[default]
    Fixed,
    Estimate,
    Measured(usize),
    Precision,
}

/// The rates that `Auto` goes by, and what it remembers from job to job.
#[derive(Default)]
pub(crate) struct Auto {
    rates: Vec<Rates>,
    /// Rates whose adapter turned out to have another driver now.
    pub outdated: Vec<Rates>,
    /// Whether the machine has a hardware adapter, once the rates have been held against its adapters.
    pub has_hardware: Option<bool>,
    /// The seconds that an open GPU would have saved on the jobs so far. The device is opened once
    /// they exceed its start, as in the ski rental problem, so that many medium jobs get it too.
    forgone: f64,
    basis: Basis,
}

impl Auto {
    pub fn new(rates: Vec<Rates>) -> Self {
        Self { rates, ..Self::default() }
    }

    /// What decided the last job.
    pub fn choice(&self) -> Choice<'_> {
        match self.basis {
            Basis::Fixed => Choice::Fixed,
            Basis::Estimate => Choice::Estimate,
            Basis::Measured(index) => Choice::Measured(&self.rates[index]),
            Basis::Precision => Choice::Precision,
        }
    }

    /// Notes a job that had no choice.
    pub fn skip(&mut self) {
        self.basis = Basis::Fixed;
    }

    /// Whether it goes by the estimate alone, which gives every short job to the CPU.
    #[inline]
    pub fn has_no_rates(&self) -> bool {
        self.rates.is_empty()
    }

    /// Notes a job that the estimate has given to the CPU.
    #[inline]
    pub fn note_estimate(&mut self) {
        self.basis = Basis::Estimate;
    }

    /// Whether a job of this cost might go to a GPU. Rates are asked about every job.
    pub fn may_want_gpu(
        &self,
        cost: Cost,
        threads: impl Fn() -> usize,
        open: Option<&AdapterInfo>,
    ) -> bool {
        !self.rates.is_empty() || cost.suits_gpu(threads, open.is_some())
    }

    /// Whether a job of this cost should go to a GPU: the `open` one, or else the one that the
    /// [`choice`](Self::choice) names, or else the best.
    ///
    /// `None` says that it must first be given the machine's [adapters](Self::keep_rates_of). Listing
    /// those loads their drivers, so it asks once, for the first job that is long enough to be worth it.
    #[inline]
    pub fn wants_gpu(
        &mut self,
        cost: Option<Cost>,
        threads: impl Fn() -> usize + Copy,
        open: Option<&AdapterInfo>,
    ) -> Option<bool> {
        self.basis = Basis::Estimate;
        match cost {
            _ if self.rates.is_empty() => {
                Some(cost.is_some_and(|it| it.suits_gpu(threads, open.is_some())))
            }
            Some(cost) => self.weigh(cost, threads, open),
            None => {
                self.basis = Basis::Precision;
                Some(false)
            }
        }
    }

    /// [`wants_gpu`](Self::wants_gpu) where there are rates.
    fn weigh(
        &mut self,
        cost: Cost,
        threads: impl Fn() -> usize + Copy,
        open: Option<&AdapterInfo>,
    ) -> Option<bool> {
        let estimate = || cost.suits_gpu(threads, open.is_some());
        let unchecked = open.is_none() && self.has_hardware.is_none();
        let best = self.best_forecast(cost, threads, open);
        let is_long = || match best {
            Some((index, it)) => {
                self.forgone + it.cpu > it.start || self.rates[index].0.software && estimate()
            }
            None => estimate(),
        };
        if unchecked && is_long() {
            return None;
        }
        let Some((index, forecast)) = best else { return Some(estimate()) };
        self.basis = Basis::Measured(index);
        if forecast.saving() <= 0.0 || self.rates[index].0.software {
            return Some(false);
        }
        self.forgone += forecast.saving();
        Some(open.is_some() || self.forgone > forecast.start)
    }

    /// The index of the rates that promise the most for a job, hardware first, and their forecast.
    fn best_forecast(
        &self,
        cost: Cost,
        threads: impl Fn() -> usize,
        open: Option<&AdapterInfo>,
    ) -> Option<(usize, Forecast)> {
        let all = self.rates.iter().map(|rates| &rates.0).enumerate();
        all.filter(|(_, rates)| open.is_none_or(|adapter| rates.describe(adapter)))
            .filter_map(|(index, rates)| Some((index, rates.forecast(cost, threads())?)))
            .max_by(|(a, first), (b, second)| {
                let is_hardware = |index: &usize| !self.rates[*index].0.software;
                is_hardware(a).cmp(&is_hardware(b)).then(first.saving().total_cmp(&second.saving()))
            })
    }

    /// Drops the rates that say nothing of the `present` adapters: those of other adapters and
    /// drivers, and those of software where there is hardware.
    pub fn keep_rates_of(&mut self, present: &[AdapterInfo]) {
        let has_hardware = present.iter().any(|adapter| adapter.device_type != DeviceType::Cpu);
        for rates in std::mem::take(&mut self.rates) {
            if !present.iter().any(|adapter| rates.0.describe(adapter)) {
                self.outdated.extend(present.iter().any(|it| rates.0.name(it)).then_some(rates));
            } else if !(has_hardware && rates.0.software) {
                self.rates.push(rates);
            }
        }
        self.has_hardware = Some(has_hardware);
    }
}
