using System.CommandLine;
using System.Globalization;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Records;
using StreamCarbon.Ingest.Importing;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Cli.Commands;

/// <summary>The options that say how to make records of a table or a raster, for each command that does.</summary>
internal sealed class ReadingOptions
{
    private readonly TableReadingOptions table = new();
    private readonly Option<string[]> map =
        CommonOptions.Repeated("--map", "field=column", "The column that gives a field or a layer. With no column, the field has none.");

    private readonly Option<string[]> unit = CommonOptions.Repeated("--unit", "field=unit", "The file's unit, as in area_ha=km2.");
    private readonly Option<string[]> set = CommonOptions.Repeated("--set", "field=value", "One value for every row, as in year=2020.");
    private readonly Option<bool> skipBad = new("--skip-bad") { Description = "Report bad rows and use the rest." };
    private readonly Option<string[]> noData = CommonOptions.Repeated("--nodata", "VALUE", "A further number that stands for no value.");
    private readonly Option<DateOrder?> dateOrder =
        new("--date-order") { Description = "How to read dates like 03/04/2020.", HelpName = "dmy|mdy|ymd" };

    private readonly Option<string?> crs =
        new("--crs") { Description = "The coordinate system of a table or of features, as in EPSG:32719.", HelpName = "CODE" };

    private readonly Option<string?> year = new("--year")
    {
        Description = "A raster's year, A-B for a band a year or a month, or static. [default: what the file says, else static]",
        HelpName = "YEAR",
    };

    public Option[] All => [map, unit, set, skipBad, .. table.All, dateOrder, crs, noData, year];

    public ImportOptions Read(ParseResult parsed, Topic topic) => new(topic)
    {
        Map = parsed.Pairs(map),
        Unit = parsed.Pairs(unit),
        Set = parsed.Pairs(set),
        SkipBad = parsed.GetValue(skipBad),
        Year = parsed.GetValue(year),
        Table = table.Read(parsed) with
        {
            DateOrder = parsed.GetValue(dateOrder),
            Crs = parsed.GetValue(crs),
            NoData = [.. (parsed.GetValue(noData) ?? []).SelectMany(list => list.Split(',')).Select(text => Number(text, noData))],
        },
    };

    /// <summary>With a decimal point, whatever the locale.</summary>
    public static double Number(string text, Option option) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw new InputException($"{option.Name} {text}: this is not a number.");
}
