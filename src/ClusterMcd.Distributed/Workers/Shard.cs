using ClusterMcd.Tables;

namespace ClusterMcd.Distributed.Workers;

/// <summary>One file of a worker. Each fit reads it anew, since fits choose their own columns and scale the rows in place.</summary>
internal sealed class Shard(ITable table, int threads, Action<string> tell)
{
    private (Guid Id, ShardFit Fit)? current;

    public ShardInfo Info { get; } =
        new(
            table.Name,
            table.Names,
            [.. table.Columns.Select(column => (int)column.Kind)],
            [.. table.Columns.Select(column => column.HoldsNumbers)],
            [.. table.Notes]
        );

    public ShardStatistics Load(Guid fit, string[] columns, string? weight, MissingPolicy missing)
    {
        Release(current?.Id ?? fit);
        RowParser parser = RowParser.For(table, columns, weight, missing, "the fit");
        NumericTable numbers = table.Load(parser, willChange: true, threads, null, default);
        current = (fit, new(table, parser, numbers, threads, tell));
        numbers.Notes.ForEach(tell);
        tell($"Loaded {Text.Count(numbers.Count, "row")} of {table.Name}.");
        return new(
            numbers.Count,
            numbers.Skipped,
            numbers.MissingCells,
            [
                .. ColumnStatistics
                    .Of(numbers, threads)
                    .SelectMany(column => (double[])[column.Weight, column.Mean, column.Squares, column.Min, column.Max]),
            ]
        );
    }

    public ShardFit FitOf(Guid fit) =>
        current?.Id == fit
            ? current.Value.Fit
            : throw new DataException("it was restarted, or another fit took it over. A worker serves one fit at a time.");

    /// <summary>Gives the memory back to the system, since a worker may then idle for days.</summary>
    public bool Release(Guid fit)
    {
        if (current?.Id != fit)
            return false;
        current = null;
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return true;
    }
}
