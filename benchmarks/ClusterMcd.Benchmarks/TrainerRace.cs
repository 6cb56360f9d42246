using System.Diagnostics;
using ClusterMcd.Clustering;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace ClusterMcd.Benchmarks;

/// <summary>Both trainers on 200,000 × 16 separated blobs. The first round includes the JIT's work.</summary>
internal static class TrainerRace
{
    private const int Columns = 16;
    private const int K = 50;

    public static void Print()
    {
        var blobs = new Blobs(Columns, K, spread: 5);
        Example[] examples =
        [
            .. Enumerable
                .Range(0, 200_000)
                .Select(_ => new Example { Features = Array.ConvertAll(blobs.Next(), value => (float)value) }),
        ];
        var rows = new RowMatrix([.. examples.SelectMany(example => example.Features.Select(value => (double)value))], Columns);
        for (int round = 1; round <= 3; round++)
        {
            var ml = new MLContext(round);
            IDataView data = ml.Data.LoadFromEnumerable(examples);
            (string, IEstimator<ITransformer>)[] trainers =
            [
                ("Mcd", ml.Clustering.Trainers.Mcd(numberOfClusters: K)),
                ("KMeans", ml.Clustering.Trainers.KMeans(numberOfClusters: K)),
                (
                    "KMeans, all threads",
                    ml.Clustering.Trainers.KMeans(
                        new KMeansTrainer.Options { NumberOfClusters = K, NumberOfThreads = Environment.ProcessorCount }
                    )
                ),
            ];
            foreach ((string name, IEstimator<ITransformer> trainer) in trainers)
            {
                long started = Stopwatch.GetTimestamp();
                ITransformer model = trainer.Fit(data);
                double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
                double ratio = new ClusterModel(model.GetMcdCenters()).Cost(rows) / new ClusterModel(blobs.Centers).Cost(rows);
                Console.WriteLine($"round {round}  {name,-20} {seconds:0.00} s  {ratio:0.0000} × the cost of the true centers");
            }
        }
    }

    private sealed class Example
    {
        [VectorType(Columns)]
        public float[] Features { get; set; } = [];
    }
}
