//! The subcommands, one a file. Each writes its results with `writeln!(io::stdout(), ..)?`, never `println!`.

mod serve;

#[derive(clap::Subcommand)]
pub enum Command {
    Serve(serve::Serve),
}

impl Command {
    pub fn run(self) -> anyhow::Result<()> {
        match self {
            Command::Serve(command) => command.run(),
        }
    }
}
