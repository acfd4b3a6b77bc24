//! The times of a schedule as a person chooses them, and the cron pattern that they stand for.

/// From Monday.
pub const WEEKDAYS: [&str; 7] =
    ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];
const WORKING_DAYS: [bool; 7] = [true, true, true, true, true, false, false];
const ORDINALS: [&str; 4] = ["first", "second", "third", "fourth"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repeat {
    Hourly,
    Daily,
    Weekly,
    Monthly,
    Quarterly,
    Yearly,
}

/// A weekday is an index in [`WEEKDAYS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MonthDay {
    Number(u8),
    Last,
    FirstWorkingDay,
    LastWorkingDay,
    /// `week` counts from 0.
    Nth {
        week: usize,
        weekday: usize,
    },
    LastOf {
        weekday: usize,
    },
}

/// Each way of repeating reads the parts that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Recurrence {
    pub repeat: Repeat,
    pub hour: u8,
    pub minute: u8,
    pub weekdays: [bool; 7],
    pub day: MonthDay,
    /// From 1. A quarter's month is one of the first three.
    pub month: u8,
}

fn short(weekday: usize) -> String {
    WEEKDAYS[weekday][..3].to_uppercase()
}

impl Repeat {
    pub const ALL: [Repeat; 6] = [
        Repeat::Hourly,
        Repeat::Daily,
        Repeat::Weekly,
        Repeat::Monthly,
        Repeat::Quarterly,
        Repeat::Yearly,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Repeat::Hourly => "Every hour",
            Repeat::Daily => "Every day",
            Repeat::Weekly => "Every week",
            Repeat::Monthly => "Every month",
            Repeat::Quarterly => "Every quarter",
            Repeat::Yearly => "Every year",
        }
    }
}

impl MonthDay {
    /// Those that every month has.
    pub fn all() -> Vec<MonthDay> {
        let ends = [MonthDay::FirstWorkingDay, MonthDay::LastWorkingDay, MonthDay::Last];
        let weekdays = || 0..WEEKDAYS.len();
        let nth = (0..ORDINALS.len())
            .flat_map(|week| weekdays().map(move |weekday| MonthDay::Nth { week, weekday }));
        let last = weekdays().map(|weekday| MonthDay::LastOf { weekday });
        ends.into_iter().chain((1..=28).map(MonthDay::Number)).chain(nth).chain(last).collect()
    }

    pub fn label(self) -> String {
        match self {
            MonthDay::Number(day) => format!("Day {day}"),
            MonthDay::Last => "The last day".to_owned(),
            MonthDay::FirstWorkingDay => "The first weekday".to_owned(),
            MonthDay::LastWorkingDay => "The last weekday".to_owned(),
            MonthDay::Nth { week, weekday } => {
                format!("The {} {}", ORDINALS[week], WEEKDAYS[weekday])
            }
            MonthDay::LastOf { weekday } => format!("The last {}", WEEKDAYS[weekday]),
        }
    }

    /// The last three parts of a pattern.
    fn cron(self, months: &str) -> String {
        match self {
            MonthDay::Number(day) => format!("{day} {months} *"),
            MonthDay::Last => format!("L {months} *"),
            MonthDay::FirstWorkingDay => format!("1W {months} *"),
            MonthDay::LastWorkingDay => format!("LW {months} *"),
            MonthDay::Nth { week, weekday } => {
                format!("* {months} {}#{}", short(weekday), week + 1)
            }
            MonthDay::LastOf { weekday } => format!("* {months} {}#L", short(weekday)),
        }
    }
}

impl Default for Recurrence {
    fn default() -> Recurrence {
        Recurrence {
            repeat: Repeat::Weekly,
            hour: 7,
            minute: 0,
            weekdays: WORKING_DAYS,
            day: MonthDay::Number(1),
            month: 1,
        }
    }
}

impl Recurrence {
    pub fn cron(&self) -> String {
        let Recurrence { repeat, hour, minute, weekdays, day, month } = *self;
        let days = match repeat {
            Repeat::Hourly => return format!("{minute} * * * *"),
            Repeat::Daily => "* * *".to_owned(),
            Repeat::Weekly if weekdays == WORKING_DAYS => "* * MON-FRI".to_owned(),
            Repeat::Weekly => {
                let chosen = (0..WEEKDAYS.len()).filter(|&weekday| weekdays[weekday]);
                format!("* * {}", chosen.map(short).collect::<Vec<_>>().join(","))
            }
            Repeat::Monthly => day.cron("*"),
            Repeat::Quarterly => day.cron(
                &[0, 3, 6, 9].map(|later| ((month - 1) % 3 + 1 + later).to_string()).join(","),
            ),
            Repeat::Yearly => day.cron(&month.to_string()),
        };
        format!("{minute} {hour} {days}")
    }

    /// `None` for a pattern that no choice of words gives.
    pub fn of(cron: &str) -> Option<Recurrence> {
        let parts: Vec<&str> = cron.split_whitespace().collect();
        let [minute, hour, _, months, weekdays] = parts[..] else { return None };
        let usual = Recurrence::default();
        let named: [bool; 7] =
            std::array::from_fn(|day| weekdays.split(',').any(|it| it == short(day)));
        let known = Recurrence {
            minute: minute.parse().ok().filter(|minute| *minute < 60)?,
            hour: hour.parse().ok().filter(|hour| *hour < 24).unwrap_or(usual.hour),
            weekdays: if named.contains(&true) && !weekdays.contains('-') {
                named
            } else {
                usual.weekdays
            },
            month: months
                .split(',')
                .next()?
                .parse()
                .ok()
                .filter(|it| (1..=12).contains(it))
                .unwrap_or(usual.month),
            ..usual
        };
        let days = [usual.day].into_iter().chain(MonthDay::all());
        let mut all =
            days.flat_map(|day| Repeat::ALL.map(|repeat| Recurrence { repeat, day, ..known }));
        let cron = parts.join(" ");
        all.find(|it| it.cron() == cron)
    }
}
