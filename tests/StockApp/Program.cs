// Loads a saved ML.NET model in a fresh process, and prints the key and scores of each row given as "x,y".
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

var ml = new MLContext();
var engine = ml.Model.CreatePredictionEngine<Point, Prediction>(ml.Model.Load(args[0], out _));
foreach (string row in args[1..])
{
    Prediction prediction = engine.Predict(
        new() { Features = [.. row.Split(',').Select(value => float.Parse(value, CultureInfo.InvariantCulture))] }
    );
    Console.WriteLine(
        string.Join(
            ' ',
            prediction.Score.Prepend(prediction.PredictedLabel).Select(value => value.ToString(CultureInfo.InvariantCulture))
        )
    );
}

internal sealed class Point
{
    [VectorType(2)]
    public float[] Features { get; set; } = [];
}

internal sealed class Prediction
{
    public uint PredictedLabel { get; set; }

    public float[] Score { get; set; } = [];
}
