using System.CommandLine;
using System.Globalization;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Importing;

namespace StreamCarbon.Cli.Commands;

/// <summary>The options of <c>ingest</c> that belong to one kind of file.</summary>
internal sealed class ProductOptions
{
    private readonly BoundaryOptions boundaries = new();
    private readonly Option<string?> layer = Text("--layer", "NAME", "A raster's layer. [default: the file's name, or the variable's]");
    private readonly Option<string?> near =
        Text("--near", "FILE", "Give a raster's covariates only to the tiles that hold this table's points.");
    private readonly Option<string?> scale = Text("--scale", "FACTOR", "Multiply a raster's values, as by 0.0001 for MODIS's NDVI.");

    private readonly Option<bool> categorical = new("--categorical") { Description = "Resample a raster by majority, not by mean." };
    private readonly Option<string?> season =
        Text("--growing-season", "A-B", "Its first and last month, for monthly rasters. [default: 4-10]");
    private readonly Option<string?> treeCover =
        Text("--min-tree-cover", "PERCENT", "Hansen: the least cover that is forest. [default: 30]");
    private readonly Option<bool> lowQuality = new("--keep-low-quality") { Description = "GEDI: use shots whose quality flag is not 1." };
    private readonly Option<bool> degraded = new("--keep-degraded") { Description = "GEDI: use shots whose degrade flag is not 0." };
    private readonly Option<string?> sensitivity =
        Text("--min-sensitivity", "SHARE", "GEDI: leave out shots below it, as in 0.95. [default: none]");
    private readonly Option<bool> outside =
        new("--keep-outside") { Description = "GEDI and biomass rasters: send what lies outside the box too." };
    private readonly Option<string?> product =
        new Option<string?>("--product") { Description = "What a file is, where its name does not say." }
        .AcceptOnlyFromAmong("hansen", "mcd64a1", "gedi-l2a", "gedi-l4a");

    public Option[] All =>
        [.. boundaries.All, layer, near, scale, categorical, season, product, treeCover, lowQuality, degraded, sensitivity, outside];

    public ImportOptions AddTo(ImportOptions options, ParseResult parsed) => boundaries.AddTo(options, parsed) with
    {
        Layer = parsed.GetValue(layer),
        Near = parsed.GetValue(near),
        Scale = parsed.GetValue(scale) is not string factor ? null
            : ReadingOptions.Number(factor, scale) is var value && double.IsNormal(value) ? value
            : throw new InputException($"--scale {factor}: give a number other than zero."),
        Categorical = parsed.GetValue(categorical),
        GrowingSeason = parsed.GetValue(season) is string months ? Season(months) : null,
        Product = parsed.GetValue(product) is string name ? Enum.Parse<KnownProduct>(name.Replace("-", ""), ignoreCase: true) : null,
        MinTreeCoverPct = UpTo(100, treeCover, parsed),
        Shots = new ShotFilters(parsed.GetValue(lowQuality), parsed.GetValue(degraded), UpTo(1, sensitivity, parsed)),
        KeepOutside = parsed.GetValue(outside),
    };

    private static Option<string?> Text(string name, string shape, string description) =>
        new(name) { Description = description, HelpName = shape };

    private static double? UpTo(int max, Option<string?> option, ParseResult parsed) => parsed.GetValue(option) switch
    {
        null => null,
        string text when ReadingOptions.Number(text, option) is >= 0 and double value && value <= max => value,
        string text => throw new InputException($"{option.Name} {text}: give a number from 0 to {max}."),
    };

    private static (int First, int Last) Season(string text) =>
        Array.ConvertAll(text.Split('-'), month => int.TryParse(month, CultureInfo.InvariantCulture, out int number) ? number : 0)
            is [>= 1 and <= 12 and int first, >= 1 and <= 12 and int last]
            ? (first, last)
            : throw new InputException($"--growing-season {text}: give two months from 1 to 12, as in 4-10 or 10-4.");
}
