"""The machine: three slides, a wrist and two fingers, each driven by a motor of limited force."""

from collections.abc import Mapping
from math import ceil, cos, pi, sqrt

from .scene import STEP, Scene

X, Y, Z, WRIST, LEFT, RIGHT = range(6)
FINGER_LENGTH = 0.17
OPENING = 0.32
# The fingers pull like damped springs that are slack at this gap. So a small cube is squeezed
# weakly, while a large one is heavy for the squeeze that it gets.
SLACK_GAP = 0.125
STIFFNESS = 400.0
DAMPING = 20.0
FINGER_FORCE = 30.0
MOTOR_FORCE = 400.0
ACCELERATION = {X: 5.0, Y: 5.0, Z: 6.0, WRIST: 20.0}

_PALM, _FINGER = (0.19, 0.05, 0.02), (0.012, 0.04, FINGER_LENGTH / 2)


class Gripper:
    """The slides' positions are those of the point midway between the fingertips."""

    def __init__(self, scene: Scene, height: float) -> None:
        self.scene, self.engine = scene, scene.engine
        self.body = self._build()
        self.squeeze = 0.0
        for joint, position in {Z: height, LEFT: OPENING / 2, RIGHT: OPENING / 2}.items():
            self.engine.resetJointState(self.body, joint, position)
        for joint in range(6):
            self.engine.changeDynamics(self.body, joint, lateralFriction=1.0)
            self._hold(joint, self.position(joint))
        scene.watchers.append(self._pull_fingers)

    def _build(self) -> int:
        engine, halves = self.engine, (_PALM, _FINGER, _FINGER)
        box, steel = engine.GEOM_BOX, (0.3, 0.32, 0.36, 1)
        shapes = [engine.createCollisionShape(box, halfExtents=half) for half in halves]
        looks = [engine.createVisualShape(box, halfExtents=h, rgbaColor=steel) for h in halves]
        # The rod that the hand hangs from is above everything, so it needs no solid shape.
        rod = engine.createVisualShape(
            box, halfExtents=(0.02, 0.02, 3), rgbaColor=steel, visualFramePosition=(0, 0, 3.2)
        )
        drop, slide, upright = -_PALM[2] - _FINGER[2], engine.JOINT_PRISMATIC, [(0, 0, 0, 1)] * 6
        body: int = engine.createMultiBody(
            baseMass=0,
            linkMasses=[0.5, 0.5, 0.5, 1.0, 0.5, 0.5],
            linkCollisionShapeIndices=[-1, -1, -1, *shapes],
            linkVisualShapeIndices=[-1, -1, rod, *looks],
            linkPositions=[(0, 0, 0)] * 3
            + [(0, 0, FINGER_LENGTH + _PALM[2]), (-_FINGER[0], 0, drop), (_FINGER[0], 0, drop)],
            linkOrientations=upright,
            linkInertialFramePositions=[(0, 0, 0)] * 6,
            linkInertialFrameOrientations=upright,
            linkParentIndices=[0, 1, 2, 3, 4, 4],
            linkJointTypes=[slide, slide, slide, engine.JOINT_REVOLUTE, slide, slide],
            linkJointAxis=[(1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 1), (-1, 0, 0), (1, 0, 0)],
        )
        return body

    def position(self, joint: int) -> float:
        position: float = self.engine.getJointState(self.body, joint)[0]
        return position

    def touched(self) -> set[int]:
        """The cubes that the gripper presses on."""
        contacts = self.engine.getContactPoints(self.body)
        return {contact[2] for contact in contacts if contact[9] > 0} & set(self.scene.sizes)

    def move(self, goals: Mapping[int, float]) -> None:
        """Drives the joints to their goals together, speeding up and slowing down smoothly."""
        starts = {joint: self.position(joint) for joint in goals}
        seconds = max(pi * sqrt(abs(goals[j] - starts[j]) / 2 / ACCELERATION[j]) for j in goals)
        steps = ceil(seconds / STEP)
        for step in range(1, steps + 1):
            share = (1 - cos(pi * step / steps)) / 2
            for joint, start in starts.items():
                self._hold(joint, start + share * (goals[joint] - start))
            self.scene.step()

    def lower_until(self, pressure: float, speed: float) -> None:
        """Creeps down until something takes `pressure` newtons of the load off the motor."""
        engine, body = self.engine, self.body
        engine.setJointMotorControl2(
            body, Z, engine.VELOCITY_CONTROL, targetVelocity=0, force=MOTOR_FORCE
        )
        self.scene.wait(3 * STEP)
        load = engine.getJointState(body, Z)[3]
        # With a motor that can barely hold the load, the drive cannot ram what it meets.
        for step in range(1, ceil((self.position(Z) + 0.1) / speed / STEP) + 20):
            velocity = -min(speed, step * STEP * pressure / 10)
            engine.setJointMotorControl2(
                body, Z, engine.VELOCITY_CONTROL, targetVelocity=velocity, force=1.5 * load
            )
            self.scene.step()
            if engine.getJointState(body, Z)[3] < load - pressure:
                break
        self._hold(Z, self.position(Z))

    def close(self, strength: float) -> None:
        self.squeeze = strength * STIFFNESS
        self.scene.wait(0.3)

    def open(self) -> None:
        """Starts the fingers apart. They arrive while the caller waits or moves."""
        self.squeeze = 0.0
        for finger in (LEFT, RIGHT):
            self._drive_finger(finger, OPENING / 2, FINGER_FORCE)

    def _pull_fingers(self) -> None:
        if self.squeeze:
            for finger in (LEFT, RIGHT):
                position, speed = self.engine.getJointState(self.body, finger)[:2]
                pull = self.squeeze * (position - SLACK_GAP / 2) + DAMPING * speed
                at_stop = position < SLACK_GAP / 2
                self._drive_finger(
                    finger, SLACK_GAP / 2, FINGER_FORCE if at_stop else max(pull, 0.5)
                )

    def _drive_finger(self, finger: int, goal: float, force: float) -> None:
        mode = self.engine.POSITION_CONTROL
        self.engine.setJointMotorControl2(
            self.body, finger, mode, goal, force=force, positionGain=0.5, maxVelocity=0.5
        )

    def _hold(self, joint: int, goal: float) -> None:
        mode = self.engine.POSITION_CONTROL
        self.engine.setJointMotorControl2(
            self.body, joint, mode, goal, force=MOTOR_FORCE, positionGain=0.8
        )
