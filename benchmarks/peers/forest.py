"""Times scikit-learn's forest. Prints the seconds to train, the seconds to predict, and R2."""

import sys
import time

import numpy as np
from numpy.typing import NDArray
from sklearn.ensemble import RandomForestRegressor
from sklearn.metrics import r2_score


def load(path: str, features: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    columns = np.fromfile(path, dtype=np.float32).reshape(features + 1, -1)
    return np.ascontiguousarray(columns[:-1].T), columns[-1]


def main() -> None:
    features, threads, seed = (int(argument) for argument in sys.argv[3:6])
    train_x, train_y = load(sys.argv[1], features)
    test_x, test_y = load(sys.argv[2], features)
    forest = RandomForestRegressor(100, max_features=round(features / 3), min_samples_split=6, n_jobs=threads, random_state=seed)

    start = time.perf_counter()
    forest.fit(train_x, train_y)
    trained = time.perf_counter()
    predicted = forest.predict(test_x)
    print(trained - start, time.perf_counter() - trained, r2_score(test_y, predicted))


if __name__ == "__main__":
    main()
