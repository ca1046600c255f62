using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Pipeline.Reading;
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
            : $"{head.Number}, at {Time(head.Time)}, for the years {settings.Years.FirstYear} to {head.LastYear}");
        if (head is not null)
        {
            PrintModel(head, settings);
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

        StreamPosition stream = head?.Stream ?? StreamPosition.Start;
        terminal.Print();
        TextTable.Print(
            terminal,
            ["topic", "read", "accepted", "outside box", "outside years", "duplicate", "rejected", "lag"],
            Topics.All.Select(topic => Row(topic, stream.Counts.GetValueOrDefault(topic), lag?[topic])),
            column => column == 0);
        Array.ForEach([.. Warnings(stream).Select(warning => $"Warning: {warning}")], terminal.Print);
    }

    private static string Time(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC";

    private static string Describe(YearTest? test) => test is null
        ? "not tested, for want of a second year"
        : $"on the held-out year {test.Year}, R2 {Wording.R2(test.R2)} and RMSE {test.Rmse:G3}";

    private static string[] Row(Topic topic, RecordCounts counts, long? lag) =>
    [
        topic.Name(),
        .. ((long[])[counts.Read, counts.Accepted, counts.FilteredOutsideBox, counts.FilteredOutsideYears,
            counts.Duplicate, counts.Rejected])
            .Select(count => $"{count:N0}"),
        lag is null ? "unknown" : $"{lag:N0}",
    ];

    private static IEnumerable<string> Warnings(StreamPosition stream)
    {
        if (stream.Ties > 0)
        {
            yield return $"{Wording.Quantity(stream.Ties, "tie")} between partitions: "
                + $"versions of a record differ but have the same revision, "
                + "and the highest partition wins. Key messages by id, or give corrections a higher revision.";
        }

        foreach (LostRange loss in stream.Lost)
        {
            yield return $"the tables lack messages. {Continuity.Describe(loss)}";
        }
    }

    private void PrintModel(Commit head, Settings settings)
    {
        if (head.Model is not ModelRecord model)
        {
            Line("Model", Wording.Model(head, settings));
            return;
        }

        Line(
            "Model",
            $"{model.Id}, trained at {Time(model.TrainedAt)} on {model.Samples:N0} samples, because {Wording.Reason(model.Reason)}");
        if (model.Equation is { Coefficients: [double alpha, double beta, double gamma] } equation)
        {
            string biomass = equation.Biomass == WoodyBiomass.Total ? "total" : "above-stump";
            Line("  Equation", $"1 / {biomass} biomass = {alpha:G6} + {beta:G6} / (NDVI * latitude^2) + {gamma:G6} * latitude");
            Line(
                "  Provinces",
                equation.IsPublished ? "none: the coefficients are those published for AVHRR" : Wording.Scores(model.SpatialBlocks));
        }
        else
        {
            Line("  Random folds", Wording.Scores(model.RandomFolds));
            Line("  Spatial blocks", Wording.Scores(model.SpatialBlocks));
            Line("  Bias correction", $"weight {model.BiasWeight:F2}");
            Line("  Static layers", string.Join(", ", model.StaticLayers.DefaultIfEmpty("none")));
            Line("  Annual layers", string.Join(", ", model.AnnualLayers.DefaultIfEmpty("none, so only the first year is mapped")));
        }

        Line("  Uncertainty", Wording.Errors(model, settings));
        foreach ((string layer, YearTest? test) in model.GapFilling)
        {
            Line("  Gap filling", $"{layer}: {Describe(test)}");
        }

        if (model.Degradation is not null || settings.ExtendsDegradation)
        {
            Line("  Degradation", model.Degradation is { } extension
                ? $"predicted outside {string.Join(", ", extension.ObservedYears)}; {Describe(extension.HeldOut)}"
                : "not extended: no year with degradation had annual layers beside those of the year before. Add them, and run --retrain");
        }

        SampleStatus samples = head.Samples;
        string layers = samples.LayersChanged ? "; the layers have changed" : "";
        Line(
            "Samples",
            $"{samples.Ready:N0} ready, {samples.Waiting:N0} waiting for covariates, {100 * samples.ChangedShare:0.#} % changed{layers}");
    }

    private void Line(string label, string text) => terminal.Print($"{label,-19}{text}");
}
