using System.CommandLine;
using StreamCarbon.Cli.Demo;

namespace StreamCarbon.Cli.Commands;

internal sealed class DemoCommand : Command
{
    private const string DefaultFolder = "streamcarbon-demo";

    private readonly Argument<string?> folder = new("DIR")
    {
        Description = $"Where to put the demo's project. [default: {DefaultFolder}]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public DemoCommand(Terminal terminal)
        : base("demo", "Simulate a landscape, stream it in waves through the real pipeline, and print the result beside the truth.")
    {
        Add(folder);
        SetAction((parsed, stop) => new DemoRun(terminal, parsed.ProjectOf(parsed.GetValue(folder), DefaultFolder)).RunAsync(stop));
    }
}
