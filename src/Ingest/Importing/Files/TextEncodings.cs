using System.Globalization;
using System.Text;
using StreamCarbon.Contracts;
using StreamCarbon.Ingest.Decoding;

namespace StreamCarbon.Ingest.Importing.Files;

internal static class TextEncodings
{
    static TextEncodings() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>What Windows saves in the Americas and Western Europe.</summary>
    public static Encoding Western => Encoding.GetEncoding(1252);

    /// <summary>UTF-16 with no byte-order mark shows in the zero bytes of its first letters. All else is taken for UTF-8.</summary>
    public static Encoding Unicode(byte[] start) => start switch
    {
        [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    };

    /// <summary>Whether a file is in some code page: it has bytes outside ASCII, and most of them are not UTF-8.</summary>
    public static bool IsLegacy(InputFile file)
    {
        using StreamReader text = file.OpenText();
        char[] buffer = new char[1 << 16];
        long invalid = 0;
        long valid = 0;
        while (text.Read(buffer) is > 0 and int read)
        {
            foreach (char letter in Ascii.IsValid(buffer.AsSpan(0, read)) ? [] : buffer.AsSpan(0, read))
            {
                invalid += letter == '\uFFFD' ? 1 : 0;
                valid += letter is > '\u007F' and not '\uFFFD' ? 1 : 0;
            }
        }

        return invalid > valid && text.CurrentEncoding.CodePage == Encoding.UTF8.CodePage;
    }

    /// <summary>From a name such as <c>windows-1251</c> or <c>CP1251</c>, or the number alone.</summary>
    /// <param name="place">Where the name stands.</param>
    public static Encoding Named(string name, string place)
    {
        string bare = name.Trim().ToUpperInvariant().Replace("CP", "").Replace("ANSI ", "").Replace("UTF8", "65001");
        try
        {
            return bare.StartsWith("8859", StringComparison.Ordinal) ? Encoding.GetEncoding($"iso-8859-{bare[4..].TrimStart('-')}")
                : int.TryParse(bare, CultureInfo.InvariantCulture, out int number) ? Encoding.GetEncoding(number)
                : Encoding.GetEncoding(name.Trim());
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException($"{place}: {Excerpt.Quoted(name)} is not an encoding. Pass one like --encoding windows-1251.");
        }
    }
}
