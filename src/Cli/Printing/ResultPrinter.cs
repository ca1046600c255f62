using System.Collections;
using System.Data;
using System.Data.Common;
using System.Globalization;
using System.Numerics;
using System.Text.Json.Nodes;
using StreamCarbon.Contracts;

namespace StreamCarbon.Cli.Printing;

/// <summary>Prints a query's result. Text from the data stays text: a terminal or a spreadsheet is never given a command.</summary>
internal sealed class ResultPrinter(Terminal terminal)
{
    public Action<DbDataReader> In(string format) => format switch
    {
        "csv" => Csv,
        "json" => Json,
        _ => Table,
    };

    /// <summary>Prints rows that did not come from a query.</summary>
    public void Print<T>(string format, IEnumerable<T> rows, params (string Name, Func<T, object?> Value)[] columns) => Print(
        format, Array.ConvertAll(columns, column => column.Name),
        [.. rows.Select(row => Array.ConvertAll(columns, column => column.Value(row)))]);

    public void Print(string format, string[] names, object?[][] values)
    {
        using var table = new DataTable();
        foreach ((int index, string name) in names.Index())
        {
            table.Columns.Add(
                name, values.Select(row => row[index]).FirstOrDefault(value => value is not null)?.GetType() ?? typeof(string));
        }

        Array.ForEach(values, row => table.Rows.Add(row));
        In(format)(table.CreateDataReader());
    }

    private void Table(DbDataReader result)
    {
        bool[] isText = [.. Enumerable.Range(0, result.FieldCount).Select(column => result.GetFieldType(column) == typeof(string))];
        IEnumerable<string[]> rows = Rows(result).Select(row => Array.ConvertAll(row, value => value switch
        {
            null => "NULL",
            double number => number.ToString(Math.Abs(number) is 0 or (>= 0.1 and < 1e15) ? "0.#####" : "G5", CultureInfo.InvariantCulture),
            _ => TextOf(value),
        }));
        TextTable.Print(terminal, Names(result), rows, column => isText[column]);
    }

    private void Csv(DbDataReader result)
    {
        foreach (object?[] row in Rows(result).Prepend(Names(result)))
        {
            terminal.Output.WriteLine(string.Join(',', row.Select(CsvField)));
        }
    }

    private void Json(DbDataReader result)
    {
        string[] names = Names(result);
        string separator = "";
        terminal.Output.Write('[');
        foreach (object?[] row in Rows(result))
        {
            IEnumerable<string> members = names.Zip(row, (name, value) => $"{JsonOf(name)}:{JsonOf(value)}");
            terminal.Output.Write($"{separator}\n{{{string.Join(',', members)}}}");
            separator = ",";
        }

        terminal.Output.WriteLine("\n]");
    }

    private static string[] Names(DbDataReader result) => [.. Enumerable.Range(0, result.FieldCount).Select(result.GetName)];

    private static IEnumerable<object?[]> Rows(DbDataReader result)
    {
        while (result.Read())
        {
            yield return [.. Enumerable.Range(0, result.FieldCount).Select(column => ValueOf(result, column))];
        }
    }

    private static object? ValueOf(DbDataReader result, int column)
    {
        try
        {
            return result.IsDBNull(column) ? null : result.GetValue(column);
        }
        catch (Exception error) when (error is InvalidCastException or ArgumentException or OverflowException or InvalidOperationException)
        {
            throw new InputException($"A value of column \"{result.GetName(column)}\" cannot be printed. Cast it to VARCHAR.", error);
        }
    }

    /// <summary>A leading apostrophe keeps a spreadsheet from running text as a formula. Numbers are left as they are.</summary>
    private static string CsvField(object? value)
    {
        string text = value is null ? "" : TextOf(value);
        text = value is string && text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n', ..] ? $"'{text}" : text;
        text = string.Concat(
            text.Select(letter => letter is '\n' or '\r' or '\t' ? letter.ToString() : Terminal.Printable(letter.ToString())));
        return value is "" || text.AsSpan().ContainsAny(",\"\n\r") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    private static string TextOf(object value) => value switch
    {
        string text => text,
        bool flag => flag ? "true" : "false",
        DateTime or DateTimeOffset or DateOnly or TimeOnly => ((IFormattable)value).ToString("O", CultureInfo.InvariantCulture),
        Stream blob => Convert.ToHexStringLower(new BinaryReader(blob).ReadBytes((int)blob.Length)),
        IEnumerable => JsonOf(value),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private static string JsonOf(object? value) => value switch
    {
        null or DBNull => "null",
        double number when !double.IsFinite(number) => "null",
        float number when !float.IsFinite(number) => "null",
        bool or sbyte or byte or short or ushort or int or uint or long or ulong or BigInteger or float or double or decimal =>
            TextOf(value),
        IDictionary map => $"{{{string.Join(',', map.Keys.Cast<object>().Select(key => $"{JsonOf(TextOf(key))}:{JsonOf(map[key])}"))}}}",
        IEnumerable items and not string => $"[{string.Join(',', items.Cast<object?>().Select(JsonOf))}]",
        _ => JsonValue.Create(TextOf(value)).ToJsonString(StoredJson.Compact),
    };
}
