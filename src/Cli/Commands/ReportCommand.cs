using System.CommandLine;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Sinks.Querying;
using StreamCarbon.Sinks.Reporting;

namespace StreamCarbon.Cli.Commands;

internal sealed class ReportCommand : Command
{
    private readonly Option<long?> commit = CommonOptions.Commit;

    private readonly Argument<string?> file =
        new("FILE") { Description = "Where to write it. [default: report.html in the project]", Arity = ArgumentArity.ZeroOrOne };

    public ReportCommand(Terminal terminal)
        : base("report", "Write the maps, the totals and the model's quality as one HTML file that works offline.")
    {
        Add(file);
        Add(commit);
        this.SetStoppableAction((parsed, stop) =>
        {
            string path = CommonOptions.FileToWrite(parsed.GetValue(file) ?? parsed.ProjectOf().Report, ".html", ".htm");
            using CommitQuery query = parsed.Query(parsed.GetValue(commit), stop);
            Write(query, SettingsReader.Load(parsed.ProjectOf()), path);
            terminal.Print($"Wrote {path}: commit {query.Commit.Number}, {new FileInfo(path).Length / 1e6:F1} MB.");
        });
    }

    /// <param name="present">The settings file, for the description.</param>
    public static void Write(CommitQuery query, Settings present, string path) =>
        AtomicFile.Write(
            path,
            ReportPage.Html(ReportData.Pack(query, ReportText.For(query, present, withRejects: false))),
            Path.GetDirectoryName(path)!);
}
