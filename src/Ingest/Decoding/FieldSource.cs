using System.Text.Json;

namespace StreamCarbon.Ingest.Decoding;

/// <summary>
/// One record's fields, in whatever form they came. A field means what its <see cref="Json"/> says. The other members are
/// shortcuts to the same answer for plain values, and a source may always decline to take one.
/// </summary>
internal abstract class FieldSource
{
    /// <summary>The fields that are neither absent nor null. Only these may be asked for.</summary>
    public ulong Given { get; protected set; }

    public abstract JsonElement Json(Field field);

    /// <returns>NaN to decline.</returns>
    public virtual double Number(Field field) => double.NaN;

    public virtual long? Integer(Field field) => null;

    /// <summary>A string, or an integer's digits.</summary>
    public virtual string? Name(Field field) => null;

    public virtual int? YearOfDate() => null;
}
