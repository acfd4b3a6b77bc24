//! The subcommands, one a file. Each writes its results with `writeln!(io::stdout(), ..)?`, never
//! `println!`.

mod backup;
mod check;
mod compare;
mod data;
mod eval;
mod import;
mod info;
mod new;
mod password;
mod render;
mod serve;
mod sql;
mod translations;

#[derive(clap::Subcommand)]
pub enum Command {
    Serve(serve::Serve),
    Data(data::Data),
    New(new::New),
    Render(render::Render),
    Import(import::Import),
    Compare(compare::Compare),
    Info(info::Info),
    Eval(eval::Eval),
    Check(check::Check),
    Sql(sql::Sql),
    Translations(translations::Translations),
    Backup(backup::Backup),
    Restore(backup::Restore),
    Password(password::Password),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Command::Data(command) => command.run(),
            Command::Serve(command) => command.run(),
            Command::New(command) => command.run(),
            Command::Render(command) => command.run(),
            Command::Import(command) => command.run(),
            Command::Compare(command) => command.run(),
            Command::Info(command) => command.run(),
            Command::Eval(command) => command.run(),
            Command::Sql(command) => command.run(),
            Command::Translations(command) => command.run(),
            Command::Backup(command) => command.run(),
            Command::Restore(command) => command.run(),
            Command::Password(command) => command.run(),
            Command::Check(command) => command.run(),
        }
    }
}
