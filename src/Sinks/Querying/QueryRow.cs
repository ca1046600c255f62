using System.Data.Common;
using System.Globalization;

namespace StreamCarbon.Sinks.Querying;

/// <summary>One row of a result, by column.</summary>
public sealed class QueryRow : Dictionary<string, object?>
{
    internal QueryRow(DbDataReader row)
    {
        for (int column = 0; column < row.FieldCount; column++)
        {
            this[row.GetName(column)] = row.IsDBNull(column) ? null : row.GetValue(column);
        }
    }

    public double? Number(string column) => this[column] is null ? null : Convert.ToDouble(this[column], CultureInfo.InvariantCulture);
}
