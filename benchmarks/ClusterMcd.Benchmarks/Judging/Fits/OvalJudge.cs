using ClusterMcd.Clustering;
using ClusterMcd.Optimization;

namespace ClusterMcd.Benchmarks.Judging.Fits;

/// <summary>Holds ovals against their case: each row has its likeliest oval, and the cost is the negative log-likelihood.</summary>
internal sealed class OvalJudge(FitCase input, Answer answer, IReadOnlyList<Oval> ovals)
{
    private readonly PlainOval[] plain = [.. ovals.Select(oval => new PlainOval(oval))];

    public Fault? FindFault()
    {
        double[] spans = SpansOf(input.Rows);
        return new AnswerJudge(input, answer).FindFaultOfAnyShape()
            ?? CheckPriors()
            ?? CheckLabels(spans)
            ?? CheckCost(spans)
            ?? CheckStationarity();
    }

    private static double[] SpansOf(double[][] rows) =>
        [.. rows[0].Select((_, column) => rows.Max(row => row[column]) - rows.Min(row => row[column]))];

    private Fault? CheckPriors() => Math.Abs(ovals.Sum(oval => oval.Prior) - 1) < 1e-12 ? null : new("priors do not add up to 1");

    private Fault? CheckLabels(double[] spans)
    {
        foreach ((int index, double[] row) in input.Rows.Index())
        {
            PlainOval own = plain[answer.Labels[index]];
            double least = own.Cost(row) - own.Doubt(row, spans);
            if (plain.Any(other => other.Cost(row) + other.Doubt(row, spans) < least))
                return new("row is not with its likeliest oval", $"row {index}");
        }

        return null;
    }

    private Fault? CheckCost(double[] spans)
    {
        double Total(Func<PlainOval, double[], double> ofRow) =>
            input.Rows.Select((row, i) => input.WeightOf(i) > 0 ? input.WeightOf(i) * ofRow(plain[answer.Labels[i]], row) : 0).Sum();

        double cost = Total((oval, row) => oval.Cost(row));
        bool isRight = Math.Abs(answer.Cost - cost) <= Total((oval, row) => oval.Doubt(row, spans));
        return isRight ? null : new("wrong cost", $"{answer.Cost}, not {cost}");
    }

    private Fault? CheckStationarity()
    {
        if (answer.Status != DescentStatus.Stationary)
            return null;
        double[] spans = SpansOf([.. input.Rows.Where((_, row) => input.WeightOf(row) > 0)]);

        // Ovals that are narrower than doubles can place them have no stationary point to check.
        double resolution = plain.Where((_, label) => ovals[label].Prior > 0).Max(oval => oval.Resolution(spans));
        int[] varied = [.. Enumerable.Range(0, spans.Length).Where(column => spans[column] > 0)];
        return resolution > 1e-4 ? null : new OvalStationarityJudge(input, answer.Labels, ovals, varied, resolution).FindFault();
    }
}
