using System.CommandLine;
using System.Data.Common;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Pipeline.Accounts;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Cli.Commands;

internal sealed class AccountsCommand : Command
{
    private readonly Terminal terminal;
    private readonly Option<string> format = CommonOptions.Format;
    private readonly Option<long?> commit = CommonOptions.Commit;
    private readonly Option<string?> zone = new("--zone") { Description = "Only this zone. [default: every zone]", HelpName = "NAME" };

    public AccountsCommand(Terminal terminal)
        : base("accounts", "Show the carbon account by class and zone, and how good its model is. --format csv exports it.")
    {
        this.terminal = terminal;
        Array.ForEach<Option>([zone, format, commit], Add);
        this.SetStoppableAction(Run);
    }

    private void Run(ParseResult parsed, CancellationToken stop)
    {
        ProjectFolder project = parsed.ProjectOf();
        Settings present = SettingsReader.Load(project);
        var output = new OutputFolder(project);
        Commit chosen = parsed.GetValue(commit) is long number ? new CommitLog(output).Find(number) : new CommitLog(output).RequireHead();
        Settings settings = new Archive(output).ReadSettings(chosen.Settings);
        AccountStatus status = chosen.Account ?? throw new InputException(present.Accounts.Period is null
            ? "There is no account. Add [accounts] with period = \"2010-2018\", or the like, to streamcarbon.toml, and run."
            : $"Commit {chosen.Number} is from before accounts.period was set. Run first.");
        ChangeModelRecord record = status.Model ?? throw new InputException(Wording.Account(status, settings));

        terminal.Warn(Wording.AccountWarnings(status, settings));

        string? wanted = parsed.GetValue(zone);
        string rows = $"FROM {OutputTables.Accounts.Name}{(wanted is null ? "" : $" WHERE zone = {CommitQuery.Literal(wanted)}")}";
        var page = new AccountPage(terminal, settings);
        bool isForPeople = parsed.GetRequiredValue(format) == "table";
        Action<DbDataReader> print = isForPeople ? page.PrintRows : new ResultPrinter(terminal).In(parsed.GetRequiredValue(format));
        CommitQuery.Run(
            output,
            chosen.Number,
            rows,
            result => print(result.HasRows || wanted is null ? result : throw new InputException($"The account has no zone \"{wanted}\".")),
            stop);
        if (isForPeople)
        {
            page.PrintModel(ActiveChangeModel.Stored(output, record).Model, status);
        }
    }
}
