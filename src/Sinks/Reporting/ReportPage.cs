using System.Security.Cryptography;
using System.Text;

namespace StreamCarbon.Sinks.Reporting;

/// <summary>The page, in one piece. No text from the data is ever part of its markup: the script puts that in as text.</summary>
public static class ReportPage
{
    private static readonly string[] OwnScripts = ["data.js", "elements.js", "charts.js", "map.js", "cell.js", "sections.js", "main.js"];

    private static readonly Lazy<string> Shell = new(() =>
    {
        string[] scripts = [Read("plotly.js"), $"\"use strict\";\n{string.Concat(OwnScripts.Select(Read))}"];
        IEnumerable<string> hashes =
            scripts.Select(script => $"'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'");
        return Read("page.html")
            .Replace("{script hashes}", string.Join(' ', hashes))
            .Replace("/* styles */", Read("page.css"))
            .Replace("<!-- scripts -->", string.Concat(scripts.Select(script => $"<script>{script}</script>\n")));
    });

    /// <param name="data">From <see cref="ReportData"/>. Null makes the live page, which fetches it.</param>
    public static byte[] Html(byte[]? data) =>
        Encoding.UTF8.GetBytes(Shell.Value.Replace("{report data}", Convert.ToBase64String(data ?? [])));

    /// <summary>With the line ends that a browser gives a script before it hashes it.</summary>
    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!, Encoding.UTF8);
        return reader.ReadToEnd().Replace("\r\n", "\n");
    }
}
