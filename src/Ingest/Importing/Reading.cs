using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing.Files;

namespace StreamCarbon.Ingest.Importing;

/// <summary>One file on its way into a project, with all that its reader needs.</summary>
internal sealed record Reading(InputFile File, Origin Origin, ImportOptions Options, Settings Settings, Region Region, FileReport Report)
{
    public required CancellationToken Cancellation { get; init; }

    /// <summary>Says what the file is, and refuses the topics and options that make no sense for it.</summary>
    /// <param name="rows">What its rows are, in the singular.</param>
    public void Recognise(string product, string rows, Takes takes, params Topic[] topics)
    {
        (Report.Product, Report.RowNoun) = (product, rows);
        if (topics.Length > 0 && !topics.Contains(Options.Topic))
        {
            throw File.Error($"it is {product}, which goes to {string.Join(" or ", topics.Select(topic => topic.Name()))}, "
                + $"and not to {Options.Topic.Name()}.");
        }

        OptionFit.Check(Options, takes, File, product);
    }

    /// <summary>The filter for products that reach far beyond any project. A place that is not on Earth is left to the decoder.</summary>
    public bool KeepsPlace(Vertex place) => Report.Keeps(
        Options.KeepOutside || place is not { Lat: >= -90 and <= 90, Lon: >= -180 and <= 180 }
            || Region.Contains(place),
        "they lie outside the project's box",
        "Pass --keep-outside to send them all the same.");
}
