//! The subcommands, one a file. Each writes its results with `writeln!(io::stdout(), ..)?`, never `println!`.

mod new;
mod serve;

#[derive(clap::Subcommand)]
pub enum Command {
    Serve(serve::Serve),
    New(new::New),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Command::Serve(command) => command.run(),
            Command::New(command) => command.run(),
        }
    }
}
