using System.CommandLine;
using ClusterMcd.Analysis;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Writing;

namespace ClusterMcd.Cli;

internal sealed class PredictCommand : ExampledCommand
{
    private readonly Argument<string> model = new("MODEL") { Description = "A file written by fit --model." };
    private readonly Argument<string> file = new("FILE")
    {
        Description = "A table with the model's columns, in any order, or - for standard input.",
    };
    private readonly Option<string?> labeled = Flag.Path(
        "--out",
        "LABELED.csv",
        "Where to write the labeled table. Default: standard output."
    );
    private readonly Option<int?> threads = SearchFlags.Threads();
    private readonly FormatFlags format = new();

    public PredictCommand(CancellationToken cancellation)
        : base(
            "predict",
            "Labels the rows of a table with a saved model.",
            "predict model.json new.csv --out labeled.csv",
            "predict model.json - < new.csv"
        )
    {
        Add(model);
        Add(file);
        foreach (Option option in (Option[])[labeled, threads, .. format.All])
            Add(option);
        SetAction(parsed => Run(parsed, cancellation));
    }

    private int Run(ParseResult parsed, CancellationToken cancellation)
    {
        string output = parsed.GetValue(labeled) ?? "-";
        Flag.RequireTextName("--out", output);
        OutputFile.Check([output], [parsed.GetValue(model), parsed.GetValue(file)]);
        TableModel saved = ModelFile.Read(parsed.GetRequiredValue(model));
        (ITable table, IReadOnlyList<string> names) = ColumnMatching.Open(
            parsed.GetRequiredValue(file),
            format.Read(parsed),
            saved.Columns,
            saved.ArrayColumns,
            cancellation
        );
        using (table)
        {
            table.Notes.ForEach(Terminal.Note);
            var labeling = new LabeledTable(table, saved, names, parsed.GetValue(threads));
            OutputFile.Write(output, stream =>
                labeling.Write(stream, output == "-" && !Console.IsOutputRedirected, cancellation)
            );
            if (labeling.Skipped > 0)
                Terminal.Note(
                    $"{Text.Count(labeling.Skipped, "row")} got no cluster, for missing values{(saved.Objective == Clustering.Objective.Cosine ? " or for being all zeros" : "")}."
                );
        }

        return ExitCode.Success;
    }
}
