using System.CommandLine;
using System.Globalization;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing;

namespace StreamCarbon.Cli.Commands;

/// <summary>The options that say how to read a table or a raster, for each command that reads one.</summary>
internal sealed class ReadingOptions
{
    private readonly Option<string[]> map = CommonOptions.Repeated("--map", "field=column", "The column that gives a field or a layer.");
    private readonly Option<string[]> unit = CommonOptions.Repeated("--unit", "field=unit", "The file's unit, as in area_ha=km2.");
    private readonly Option<string[]> set = CommonOptions.Repeated("--set", "field=value", "One value for every row, as in year=2020.");
    private readonly Option<bool> skipBad = new("--skip-bad") { Description = "Report bad rows and use the rest." };
    private readonly Option<string[]> noData = CommonOptions.Repeated("--nodata", "VALUE", "A further no-data value of a raster.");

    private readonly Option<string?> year = new("--year")
    {
        Description = "A raster's year, A-B for a band a year, or static. [default: the years that its bands are named, else static]",
        HelpName = "YEAR",
    };

    public Option[] All => [map, unit, set, skipBad, year, noData];

    public ImportOptions Read(ParseResult parsed, Topic topic) => new(topic)
    {
        Map = parsed.Pairs(map),
        Unit = parsed.Pairs(unit),
        Set = parsed.Pairs(set),
        SkipBad = parsed.GetValue(skipBad),
        Year = parsed.GetValue(year),
        NoData = [.. (parsed.GetValue(noData) ?? []).SelectMany(list => list.Split(',')).Select(NoDataValue)],
    };

    private static double NoDataValue(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out double value)
        ? value
        : throw new InputException($"--nodata {text}: this is not a number.");
}
