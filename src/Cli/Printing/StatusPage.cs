using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Sinks.Commits;

namespace StreamCarbon.Cli.Printing;

/// <summary>The status, for people.</summary>
internal sealed class StatusPage(Terminal terminal)
{
    public void Print(ProjectFolder project, Settings settings, Commit? head, IReadOnlyDictionary<Topic, long>? lag)
    {
        Line("Project", settings.Description.Length > 0 ? $"{project.Root} ({settings.Description})" : project.Root);
        Line("Commit", head is null
            ? "none yet: run `streamcarbon run`"
            : $"{head.Number}, at {StatusLines.Time(head.Time)}, for the years {settings.Years.FirstYear} to {head.LastYear}");
        if (head is not null)
        {
            StatusLines.OfModel(head, settings).ToList().ForEach(line => Line(line.Label, line.Text));
            Wording.InventoryWarnings(head, settings).ToList().ForEach(warning => Line("", warning));
        }

        if (head?.Account is AccountStatus account)
        {
            Line("Account", Wording.Account(account, settings));
            Wording.AccountWarnings(account, settings).ToList().ForEach(warning => Line("", warning));
        }

        if (head?.Bookkeeping is BookkeepingStatus books)
        {
            Line("Bookkeeping", Wording.Books(books));
            Wording.BookWarnings(head, settings).ToList().ForEach(warning => Line("", warning));
        }

        if (head?.Alerts is [.., Alert newest])
        {
            Line("Alerts", $"{head.Alerts.Count:N0} so far. The newest: {StatusLines.Alert(newest)}");
        }

        StreamPosition stream = head?.Stream ?? StreamPosition.Start;
        terminal.Print();
        TextTable.Print(
            terminal,
            ["topic", "read", "accepted", "outside box", "outside years", "duplicate", "rejected", "lag"],
            Topics.All.Select(topic => Row(topic, stream.Counts.GetValueOrDefault(topic), lag?[topic])),
            column => column == 0);
        Array.ForEach([.. StatusLines.Warnings(stream).Select(warning => $"Warning: {warning}")], terminal.Print);
    }

    private static string[] Row(Topic topic, RecordCounts counts, long? lag) =>
    [
        topic.Name(),
        .. ((long[])[counts.Read, counts.Accepted, counts.FilteredOutsideBox, counts.FilteredOutsideYears,
            counts.Duplicate, counts.Rejected])
            .Select(count => $"{count:N0}"),
        lag is null ? "unknown" : $"{lag:N0}",
    ];

    private void Line(string label, string text) => terminal.Print($"{label,-19}{text}");
}
