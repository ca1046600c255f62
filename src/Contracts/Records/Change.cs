using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Contracts.Records;

/// <summary>What one message asks for.</summary>
public abstract record Change
{
    /// <summary>The file that it was ingested from. Only a decoder that is asked to reads this.</summary>
    public string? Origin { get; init; }
}

/// <summary>Sets the record with this id, or withdraws it if there is no observation.</summary>
public sealed record RecordChange(string Id, long Revision, Observation? Observation) : Change;

/// <summary>Sets or withdraws layers of one cell.</summary>
/// <param name="Year">Null for static layers.</param>
/// <param name="Values">Null withdraws every layer of the cell and year.</param>
public sealed record CovariateChange(Cell Cell, int? Year, long Revision, IReadOnlyList<LayerValue>? Values) : Change;

/// <param name="Value">Null withdraws the layer.</param>
public readonly record struct LayerValue(string Layer, double? Value);

/// <summary>A message that cannot be used. It changes nothing.</summary>
/// <param name="Field">The field at fault, if one is.</param>
public sealed record Rejection(string? Field, string Cause) : Change
{
    public string Reason => Field is null ? Cause : $"{Field}: {Cause}";
}

/// <summary>What the rows of an Arrow batch ask for, in their order.</summary>
public sealed record BatchChange(IReadOnlyList<Change> Rows) : Change;

/// <summary>A row of a batch that cannot be used.</summary>
/// <param name="Row">Counted from 1.</param>
/// <param name="Json">The row's known fields, as a message of their own would spell them.</param>
public sealed record RowRejection(int Row, Rejection Rejection, byte[] Json) : Change;

/// <summary>Consecutive rows of a batch that each set some layers and withdraw none. They stay in their columns.</summary>
/// <param name="End">Exclusive.</param>
public sealed record CovariateRows(CovariateColumns Columns, int Start, int End) : Change;

/// <param name="Values">By layer, and then by row. NaN is a layer that the row does not mention.</param>
public sealed record CovariateColumns(Cell[] Cells, int?[] Years, long[] Revisions, string[] Layers, double[][] Values)
{
    public LayerValue[] ValuesOf(int row) =>
        [.. Layers.Zip(Values, (layer, values) => new LayerValue(layer, values[row])).Where(value => value.Value is not double.NaN)];
}
