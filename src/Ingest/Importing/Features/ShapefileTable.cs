using System.Buffers.Binary;
using System.Text;
using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.IO.Esri;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using StreamCarbon.Ingest.Importing.Files;
using StreamCarbon.Ingest.Importing.Projections;
using StreamCarbon.Ingest.Importing.Tables;

namespace StreamCarbon.Ingest.Importing.Features;

/// <summary>A shapefile as a table: a column for each attribute, and a geometry on each row.</summary>
internal static class ShapefileTable
{
    private const int ShapesHeaderBytes = 100;
    private const int TableHeaderBytes = 32;

    public static SourceTable Open(InputFile file, TableOptions options)
    {
        byte[] shapesHeader = file.Start(ShapesHeaderBytes);
        file.RequireLength(ShapesHeaderBytes);
        file.RequireLength(2L * BinaryPrimitives.ReadInt32BigEndian(shapesHeader.AsSpan(24)));
        string attributes = ShapefileParts.Find(file.LocalPath, ".dbf") ?? throw file.Error("its attributes, the .dbf file, are missing.");
        Encoding encoding = file.Guard(() => EncodingOf(file, HeaderOf(attributes, file), options));

        // Invalid rings are repaired later, in the same way as those of GeoJSON.
        var lenient = new ShapefileReaderOptions { GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes, Encoding = encoding };
        ShapefileReader Reader() => Shapefile.OpenRead(file.OpenBytes(), File.OpenRead(attributes), lenient);
        IEnumerable<SourceRow> Rows()
        {
            using ShapefileReader reader = Reader();
            for (int number = 1; reader.Read(); number++)
            {
                string? geometry = reader.Geometry is { IsEmpty: false } and IPolygonal
                    ? GeometryText.Of(Polygons(reader.Geometry))
                    : GeometryText.Of(reader.Geometry);
                yield return new SourceRow($"feature {number}", [.. reader.Fields.Select(field => CellText.Of(field.Value))], geometry);
            }
        }

        using ShapefileReader first = file.Guard(Reader);
        WellKnownText? system = ShapefileParts.Find(file.LocalPath, ".prj") is string prj ? new(File.ReadAllText(prj)) : null;
        return FeatureTable.Of(
            file, [.. first.Fields.Select(field => field.Name)], file.GuardEach(Rows()), options, system?.Name, system?.ToProjection());
    }

    /// <summary>
    /// The reader gives a hole to the shell before it, but the format puts rings in any order. So each goes to the least shell
    /// round it. A ring that lies in no shell is one itself, wound the wrong way.
    /// </summary>
    private static IEnumerable<IEnumerable<LinearRing>> Polygons(Geometry geometry)
    {
        Polygon[] parts = [.. PolygonExtracter.GetPolygons(geometry).Cast<Polygon>()];
        LinearRing[] shells = [.. parts.Select(part => part.Shell).OrderBy(shell => Area.OfRing(shell.Coordinates))];
        bool Surrounds(LinearRing shell, LinearRing hole) =>
            shell.EnvelopeInternal.Covers(hole.EnvelopeInternal)
                && hole.Coordinates.Take(3).Any(corner => PointLocation.IsInRing(corner, shell.Coordinates));
        ILookup<int, LinearRing> holes =
            parts.SelectMany(part => part.Holes).ToLookup(hole => Array.FindIndex(shells, shell => Surrounds(shell, hole)));
        return shells.Select((shell, index) => holes[index].Prepend(shell)).Concat(holes[-1].Select(ring => new[] { ring }));
    }

    /// <summary>The header of a dBASE table says how many rows it has, where they start, and how long each is.</summary>
    private static byte[] HeaderOf(string attributes, InputFile file)
    {
        using FileStream table = File.OpenRead(attributes);
        byte[] header = new byte[TableHeaderBytes];
        table.ReadExactly(header);
        long rows = BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(4));
        long bytes = BinaryPrimitives.ReadUInt16LittleEndian(header.AsSpan(8))
            + (rows * BinaryPrimitives.ReadUInt16LittleEndian(header.AsSpan(10)));
        return table.Length >= bytes ? header : throw file.Error("its .dbf file is cut short. Download or copy it again.");
    }

    /// <summary>From the .cpg file, or else from the language byte of the .dbf, where that says Western European.</summary>
    private static Encoding EncodingOf(InputFile file, byte[] header, TableOptions options)
    {
        const int LanguageByte = 29;
        return options.TextEncoding
            ?? (ShapefileParts.Find(file.LocalPath, ".cpg") is string cpg ? TextEncodings.Named(File.ReadAllText(cpg), $"{file.Name}, .cpg")
                : header[LanguageByte] is 0x03 or 0x57 ? TextEncodings.Western
                : Encoding.UTF8);
    }
}
