using System.CommandLine;
using System.Data.Common;
using StreamCarbon.Cli.Printing;
using StreamCarbon.Contracts;
using StreamCarbon.Contracts.Configuration;
using StreamCarbon.Contracts.Tables;
using StreamCarbon.Sinks;
using StreamCarbon.Sinks.Querying;

namespace StreamCarbon.Cli.Commands;

internal sealed class QueryCommand : Command
{
    private readonly Argument<string> sql = new("SQL") { Description = "For example \"SELECT year, net_mgc FROM totals ORDER BY year\"." };
    private readonly Option<long?> commit = CommonOptions.Commit;
    private readonly Option<string> format = CommonOptions.Format;

    public QueryCommand(Terminal terminal)
        : base(
            "query",
            $"Run DuckDB SQL over one whole commit. The views are {string.Join(", ", OutputTables.All.Select(table => table.Name))}.")
    {
        Add(sql);
        Array.ForEach<Option>([format, commit], Add);
        this.SetStoppableAction((parsed, stop) =>
        {
            ProjectFolder project = parsed.ProjectOf();
            SettingsReader.Load(project);
            string text = parsed.GetRequiredValue(sql) is var given && given.Trim().Length > 0
                ? given
                : throw new InputException("The query is empty.");
            Action<DbDataReader> print = new ResultPrinter(terminal).In(parsed.GetRequiredValue(format));
            CommitQuery.Run(new OutputFolder(project), parsed.GetValue(commit), text, print, stop);
        });
    }
}
