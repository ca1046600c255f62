using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Ingest.References;
using StreamCarbon.Sinks.Commits;
using StreamCarbon.Sinks.Querying;
using StreamCarbon.Sinks.Reporting;

namespace StreamCarbon.Cli.Printing;

/// <summary>The report's sentences, which are those that <c>status</c> prints.</summary>
internal static class ReportText
{
    private const string NothingMapped = "No cell has a stock: none has had a year with all the layers that the model needs.";

    /// <param name="present">The settings file, for the description.</param>
    public static ReportContext For(CommitQuery query, Settings present, bool withRejects)
    {
        (Commit commit, Settings settings) = (query.Commit, query.Settings);
        string[] notes =
        [
            .. commit.Model is null ? [Wording.Model(commit, settings)] : Array.Empty<string>(),
            .. commit is { Model: not null, Totals: [] } ? [NothingMapped] : Array.Empty<string>(),
            .. Wording.InventoryWarnings(commit, settings),
            .. commit.Account is null ? [] : Wording.AccountWarnings(commit.Account, settings),
            .. Wording.BookWarnings(commit, settings),
            .. StatusLines.Warnings(commit.Stream).Select(warning => $"Warning: {warning}"),
        ];
        IEnumerable<(string Label, string Text)> quality = StatusLines.OfModel(commit, settings);
        quality = commit.Account is null ? quality : quality.Append(("Account", Wording.Account(commit.Account, settings)));
        return new ReportContext(
            present.Description.Length > 0 ? present.Description : "Forest carbon",
            ZonesFile.Read(settings.Zones),
            notes,
            [.. quality.Select(line => (string[])[line.Label.Trim(), line.Text])],
            withRejects);
    }
}
