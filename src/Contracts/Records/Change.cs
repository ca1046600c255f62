using StreamCarbon.Contracts.Geography;

namespace StreamCarbon.Contracts.Records;

/// <summary>What one message asks for.</summary>
public abstract record Change;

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
