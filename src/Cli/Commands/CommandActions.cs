using System.CommandLine;

namespace StreamCarbon.Cli.Commands;

internal static class CommandActions
{
    /// <summary>For synchronous work that Ctrl+C can stop: the parser gives its token only to an asynchronous action.</summary>
    public static void SetStoppableAction(this Command command, Action<ParseResult, CancellationToken> run) =>
        command.SetAction((parsed, stop) =>
        {
            run(parsed, stop);
            return Task.CompletedTask;
        });
}
