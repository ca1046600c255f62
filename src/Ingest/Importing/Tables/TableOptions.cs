using System.Text;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Decoding;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Projections;

namespace StreamCarbon.Ingest.Importing.Tables;

public enum DecimalMark
{
    Point,
    Comma,
}

public enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>Settles what a table leaves in doubt. Each member is an option of the commands that read one.</summary>
public sealed record TableOptions
{
    /// <summary>The sheet of a workbook, the layer of a GeoPackage, or the file in a zip archive.</summary>
    public string? Table { get; init; }

    public string? Encoding { get; init; }

    public DecimalMark? DecimalMark { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>The coordinate system, such as <c>EPSG:32719</c>.</summary>
    public string? Crs { get; init; }

    /// <summary>Further numbers that stand for no value.</summary>
    public IReadOnlyList<double> NoData { get; init; } = [];

    /// <summary>The sheet to take, where a workbook has it and none is named.</summary>
    internal string? UsualSheet { get; init; }

    internal Encoding? TextEncoding => Encoding is null ? null : TextEncodings.Named(Encoding, "--encoding");

    internal Projection? Projection => Crs is null ? null : EpsgCodes.Find(Crs) ?? throw new InputException(
        $"--crs {Excerpt.Of(Crs)}: give the EPSG code of a system that is read: {Projection.Supported}. Convert others with ogr2ogr.");
}
