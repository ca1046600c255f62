using System.Globalization;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Geography;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Sinks.Maps;

/// <summary>One map of a commit as a GeoTIFF, with a band for each year.</summary>
public sealed class MapExport
{
    /// <summary>About a minute's work, even if nearly all are empty.</summary>
    private const long MaxPixels = 2_000_000_000;

    private readonly CommitQuery query;
    private readonly string name;
    private readonly Source source;
    private readonly Frame frame;
    private readonly int[] years;

    /// <param name="name">One of <see cref="MapCatalog.Layers"/>, or a column of a cell table, with or without its table.</param>
    /// <param name="box">Null for the project's, like the years.</param>
    public MapExport(CommitQuery query, string name, Box? box, Period? period)
    {
        (this.query, this.name, source) = (query, name, Find(name));
        Settings settings = query.Settings;
        Region region = new MapSet(name, source.HasYears, source.IsOfBooks).RegionIn(settings);
        frame = Frame.Of(box is Box part ? new Region(region.Grid, part, region.TileCells, subcellsPerDegree: 0) : region);
        (int first, int last) = period ?? new Period(settings.Years.FirstYear, query.Commit.LastYear);
        years = source.HasYears ? [.. Enumerable.Range(first, last - first + 1)]
            : period is null ? []
            : throw new InputException($"{name} is not by year, so --years does not apply.");
        if (first < settings.Years.FirstYear || last > query.Commit.LastYear)
        {
            throw new InputException($"The tables are of {settings.Years.FirstYear} to {query.Commit.LastYear}.");
        }

        if ((double)frame.Rows * frame.Columns * Bands.Length > MaxPixels)
        {
            throw new InputException(
                $"That is {frame.Columns:N0} x {frame.Rows:N0} cells in {Bands.Length} bands. Choose a part with --bbox or --years.");
        }
    }

    public string[] Bands => years is [] ? [name] : Array.ConvertAll(years, year => year.ToString(CultureInfo.InvariantCulture));

    /// <summary>Empty for a column, whose name has its unit.</summary>
    public string Unit => source.Unit;

    /// <returns>How many cells of all bands have a value. If none has, there is no file.</returns>
    public long Write(string path)
    {
        string scratch = $"{path}.{Guid.NewGuid():N}.tmp";
        Dictionary<string, string> metadata = new() { ["MAP"] = name, ["STREAMCARBON_COMMIT"] = $"{query.Commit.Number}" };
        try
        {
            // The library does not say why it cannot open a file.
            File.Create(scratch).Dispose();
            long values;
            using (var tiff = new GeoTiffWriter(scratch, frame, Bands, Unit, metadata))
            {
                values = years.Cast<int?>().DefaultIfEmpty().Sum(year => WriteBand(tiff, year));
                tiff.Finish();
            }

            if (values > 0)
            {
                File.Move(scratch, path, overwrite: true);
            }

            return values;
        }
        finally
        {
            File.Delete(scratch);
        }
    }

    private static Source Find(string name)
    {
        if (MapCatalog.Layers.FirstOrDefault(layer => layer.Name == name) is MapLayer layer)
        {
            MapSet set = MapCatalog.Sets.Single(set => set.Name == layer.Set);
            (string from, string[] columns) = set.Sources.Single(source => source.Columns.Contains(layer.Column));
            bool hasArea = columns.Contains("area_ha");
            return new Source(
                from, hasArea ? $"{layer.Column} / area_ha" : layer.Column, !hasArea, layer.Unit, set.HasYears, set.IsOfBooks);
        }

        // A name that several tables have, such as agb_mg_ha, is most likely meant of the stocks.
        IEnumerable<Source> columnsSoNamed =
            from table in OutputTables.All.OrderBy(table => table != OutputTables.Stocks)
            where table.Columns.Any(column => column.Name == "cell_id") && table != AttributionTables.Climate
            from column in table.Columns
            where column.Type != ColumnType.Text && (name == column.Name || name == $"{table.Name}.{column.Name}")
            select new Source(
                table.Name,
                column.Name,
                false,
                "",
                table.IsSplitByYear,
                table == AttributionTables.Cells || table == AttributionTables.Summary);
        return columnsSoNamed.FirstOrDefault() ?? throw new InputException(
            $"There is no map \"{name}\". Name one of {string.Join(", ", MapCatalog.Layers.Select(known => known.Name))}, "
            + "or a number or flag of a cell table, as in stocks.agb_mg_ha.");
    }

    private long WriteBand(GeoTiffWriter tiff, int? year)
    {
        double[] pixels = new double[frame.Columns];
        (int row, long values) = (frame.Rows - 1, 0);
        void MoveTo(long next)
        {
            for (; row > next; row--)
            {
                tiff.Write(pixels);
                Array.Fill(pixels, double.NaN);
            }
        }

        Array.Fill(pixels, double.NaN);
        string sql = FormattableString.Invariant($"""
            SELECT {frame.RowSql} AS y, {frame.ColumnSql} AS x, ({source.Value})::DOUBLE AS v FROM {source.From}
            WHERE y >= 0 AND y < {frame.Rows} AND x < {frame.Columns} AND isfinite(v) {(year is null ? "" : $"AND year = {year}")}
            ORDER BY y DESC
            """);
        query.ForEach(sql, cell =>
        {
            MoveTo(cell.GetInt64(0));
            pixels[cell.GetInt64(1)] = cell.GetDouble(2) / (source.IsByCellArea ? frame.Grid.AreaHa(frame.FirstRow + row) : 1);
            values++;
        });
        MoveTo(-1);
        return values;
    }

    /// <param name="IsByCellArea">Whether the value is still to be divided by the cell's area.</param>
    private sealed record Source(string From, string Value, bool IsByCellArea, string Unit, bool HasYears, bool IsOfBooks);
}
