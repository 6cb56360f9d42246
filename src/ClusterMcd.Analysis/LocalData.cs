using ClusterMcd.Clustering;
using ClusterMcd.Tables;

namespace ClusterMcd.Analysis;

/// <summary>A table's rows in this process's memory.</summary>
public sealed class LocalData : IFitData
{
    private const int LargeFit = 1 << 22;

    private LocalData(DataDescription description, NumericTable numbers, RowMatrix rows)
    {
        Description = description;
        Numbers = numbers;
        Sample = rows;
    }

    public DataDescription Description { get; }

    public NumericTable Numbers { get; }

    public RowMatrix Sample { get; }

    public static LocalData Load(
        TableFile table,
        DataRequest request,
        Objective objective,
        Action<string> note,
        Action<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        table.Notes.ForEach(note);
        ColumnChoice choice = ColumnChoice.Make(table.Name, table.Columns, request.Columns);
        note(choice.Note);
        NumericTable numbers = NumericTable.Load(
            table,
            RowParser.For(table, choice.Used, choice.Weight, request.Missing, "the fit"),
            request.Threads ?? Environment.ProcessorCount,
            progress,
            cancellation
        );
        numbers.Notes.ForEach(note);
        var description = new DataDescription(
            table.Name,
            choice,
            request,
            numbers.Count,
            numbers.Skipped,
            numbers.MissingCells,
            ColumnStatistics.Of(numbers)
        );
        description.Check(objective, note);
        return new(description, numbers, Prepare(table.Name, numbers, description.Preparation, objective));
    }

    /// <summary>Prepares the numbers in place, and names the line of a row that the objective cannot take.</summary>
    public static RowMatrix Prepare(string source, NumericTable numbers, Preparation preparation, Objective objective)
    {
        preparation.Apply(numbers.Values.AsSpan(0, numbers.Count * numbers.Columns));
        var rows = RowMatrix.FromBuffer(numbers.Values, numbers.Count, numbers.Columns, numbers.Weights);
        for (int row = 0; row < rows.Count; row++)
        {
            if (objective.Accepts(rows[row]))
                continue;
            int refused = row;
            numbers.ForEachUsedRow(
                (index, reader) =>
                {
                    if (index != refused)
                        return;
                    throw new DataException(
                        $"{source}, line {reader.Line}: the row is all zeros{(preparation.Scaling == Scaling.None ? "" : " after scaling")}, "
                            + "so it has no direction for --objective cosine. Remove the row, or choose another objective."
                    );
                }
            );
        }

        return rows;
    }

    public ClusteringResult Fit(ClusteringOptions options, CancellationToken cancellation)
    {
        ClusteringResult result = Clusterer.Fit(Sample, options, cancellation);
        ReturnMemory();
        return result;
    }

    public KChoice ChooseK(ClusteringOptions options, int mostClusters, CancellationToken cancellation) =>
        Clusterer.ChooseK(Sample, options, mostClusters, _ => ReturnMemory(), cancellation);

    public ClusterCounts Count(ClusterModel model, int? threads)
    {
        Labeling labeling = model.Label(Sample, threads);
        return new(labeling.Cost, labeling.Sizes, labeling.Outliers);
    }

    /// <summary>A large fit leaves a copy of the rows behind. Unless it goes now, the next step's memory comes on top of it.</summary>
    private void ReturnMemory()
    {
        if ((long)Sample.Count * Sample.Columns > LargeFit)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
    }
}
