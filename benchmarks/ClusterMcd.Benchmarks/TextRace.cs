using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;

namespace ClusterMcd.Benchmarks;

/// <summary>FeaturizeText and one trainer, in a process of its own so that its peak memory counts.</summary>
internal static class TextRace
{
    public static void Print(string path, int k, string trainerName)
    {
        var ml = new MLContext(1);
        IDataView texts = ml.Data.LoadFromEnumerable([.. File.ReadLines(path).Select(line => new { Text = line })]);
        IEstimator<ITransformer> trainer = trainerName == "mcd"
            ? ml.Clustering.Trainers.Mcd(numberOfClusters: k)
            : ml.Clustering.Trainers.KMeans(
                new KMeansTrainer.Options { NumberOfClusters = k, NumberOfThreads = Environment.ProcessorCount }
            );
        long started = Stopwatch.GetTimestamp();
        ITransformer model = ml
            .Transforms.Text.FeaturizeText("Features", "Text")
            .AppendCacheCheckpoint(ml)
            .Append(trainer)
            .Fit(texts);
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        long peak = Process.GetCurrentProcess().PeakWorkingSet64 >> 20;

        using var saved = new MemoryStream();
        ml.Model.Save(model, texts.Schema, saved);
        double cost = ml.Model.Load(saved, out _).Transform(texts).GetColumn<float[]>("Score").Sum(scores => (double)scores.Min());
        Console.WriteLine($"{trainerName}: {seconds:0.00} s, {peak} MB, cost {cost:0.0} by the reloaded model");
    }
}
