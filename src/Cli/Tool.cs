using System.CommandLine;
using StreamCarbon.Cli.Commands;
using StreamCarbon.Contracts;

namespace StreamCarbon.Cli;

/// <summary>The command line, and the exit code for each way that a command can end.</summary>
internal static class Tool
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int WrongInput = 2;

    public static RootCommand Build(Terminal terminal) => new(
        "StreamCarbon turns plots, lidar, burned area and forest loss into yearly carbon stocks and fluxes. Try `streamcarbon demo`.")
    {
        CommonOptions.Project,
        CommonOptions.LogFormat,
        new DemoCommand(terminal),
        new InitCommand(terminal),
        new IngestCommand(terminal),
        new RetractCommand(terminal),
        new RunCommand(terminal),
        new ReplayCommand(terminal),
        new StatusCommand(terminal),
        new QueryCommand(terminal),
        new ReportCommand(terminal),
        new ExplainCommand(terminal),
        new DiffCommand(terminal),
        new ExportCommand(terminal),
        new ValidateCommand(terminal),
        new AccountsCommand(terminal),
        new BookkeepCommand(terminal),
        new NdviCommand(terminal),
        new BudgetCommand(terminal),
    };

    public static async Task<int> RunAsync(string[] arguments, Terminal terminal, CancellationToken stop)
    {
        // A file name or a query may start with '@', which must not be taken for a file of further arguments.
        ParseResult parsed = Build(terminal).Parse(arguments is [] ? ["--help"] : arguments, new() { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
            {
                string command = parsed.CommandResult.Command is RootCommand ? "" : $" {parsed.CommandResult.Command.Name}";
                throw new InputException(
                    string.Join('\n', [.. parsed.Errors.Select(error => error.Message), $"See `streamcarbon{command} --help`."]));
            }

            terminal.LogsJson = parsed.Errors.Count == 0 && parsed.GetValue<string?>("--log-format") == "json";
            var invocation = new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
                Output = terminal.Output,
            };
            return await parsed.InvokeAsync(invocation, stop);
        }
        catch (Exception error)
        {
            terminal.Log(Severity.Error, "failed", error switch
            {
                InputException or OperationalException or IOException or UnauthorizedAccessException => error.Message,
                OperationCanceledException when stop.IsCancellationRequested => "Interrupted.",
                _ => $"This is a fault in StreamCarbon {Product.Version}. Nothing committed is lost.\n{error}",
            });
            return error is InputException ? WrongInput : Failure;
        }
    }
}
