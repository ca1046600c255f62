using StreamCarbon.Contracts.Geography;
using StreamCarbon.Learning;

namespace StreamCarbon.Carbon.Biomass;

/// <summary>Cells with enough observations to train on, beside their covariates of the same year.</summary>
public sealed record LabelledCells(int Year, Cell[] Cells, double[] AgbMgHa, Covariates Covariates)
{
    public static LabelledCells Read(BinaryReader reader) =>
        new(reader.ReadInt32(), reader.ReadArray<Cell>(), reader.ReadArray<double>(), Covariates.Read(reader));

    public void Write(BinaryWriter writer)
    {
        writer.Write(Year);
        writer.WriteArray(Cells);
        writer.WriteArray(AgbMgHa);
        Covariates.Write(writer);
    }
}

/// <summary>The samples of all years, pooled and sorted, so that the order in which they arrived leaves no trace.</summary>
public sealed class TrainingSet : SampleSet
{
    private readonly Row[] rows;

    public TrainingSet(IEnumerable<LabelledCells> parts, LayerSet layers)
        : base(layers)
    {
        var ready = new List<Row>();
        foreach (LabelledCells part in parts)
        {
            int[] mappable = part.Covariates.Mappable(Layers);
            IEnumerable<float[]> values = part.Covariates.Rows(layers.All, mappable);
            ready.AddRange(mappable.Zip(values, (cell, row) => new Row(part.Cells[cell], part.Year, part.AgbMgHa[cell], row)));
            Waiting += part.Cells.Length - mappable.Length;
        }

        rows = [.. ready.OrderBy(row => (row.Cell.Row, row.Cell.Column, row.Year))];
        Digests = Array.ConvertAll(rows, row => new SampleDigest(row.Cell, row.Year, row.Digest()));
    }

    /// <summary>The year is never a feature: the model must not learn when a campaign happened to be flown.</summary>
    internal Dataset ToDataset(IReadOnlyList<string> categoricalLayers, GapFiller? filler)
    {
        float[][] columns = [.. Layers.All.Select((_, feature) => Array.ConvertAll(rows, row => row.Values[feature]))];
        filler?.Fill(columns);
        return new Dataset(
            [.. columns.Zip(Layers.All, (values, layer) => new Feature(values, categoricalLayers.Contains(layer.Name)))],
            Array.ConvertAll(rows, row => row.AgbMgHa));
    }

    private sealed record Row(Cell Cell, int Year, double AgbMgHa, float[] Values)
    {
        // Processors differ in the bits of their NaN, so a missing value is given its own.
        public ulong Digest() => Values.Aggregate(
            BitConverter.DoubleToUInt64Bits(AgbMgHa),
            (digest, value) => SeededRandom.Derive(digest, float.IsNaN(value) ? -1 : BitConverter.SingleToUInt32Bits(value)));
    }
}
